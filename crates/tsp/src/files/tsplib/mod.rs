//! TSPLIB's files of instances and of tours.

mod header;
pub(super) mod instance;
mod scanner;
pub(super) mod tour;

/// Whether a line begins with a keyword that no title or header of a table would begin with.
pub(super) fn is_tsplib(text: &str) -> bool {
    text.lines().any(|line| {
        let (key, value) = scanner::split_keyword(line.trim_start_matches(scanner::is_blank));
        let is = |keyword: &str| key.eq_ignore_ascii_case(keyword);
        is("DIMENSION") && value.trim().parse::<u64>().is_ok()
            || is("EDGE_WEIGHT_TYPE")
            || is("EDGE_WEIGHT_SECTION")
            || is("NODE_COORD_SECTION")
            || is("TOUR_SECTION")
    })
}
