//! Numbers as spreadsheets write them in any country.

use std::borrow::Cow;

use crate::problem::warning::Warning;

/// These only ever part thousands.
const THOUSANDS_MARKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// The decimal mark of a table. The other of the two may part thousands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Decimal {
    Point,
    Comma,
}

/// Whether `cell` is a finite number under either mark.
pub(super) fn is_number(cell: &str) -> bool {
    let number = Decimal::Point
        .read(cell)
        .or_else(|| Decimal::Comma.read(cell));
    number.is_some_and(f64::is_finite)
}

impl Decimal {
    /// The number in `cell`, which may have a degree sign.
    pub(super) fn read(self, cell: &str) -> Option<f64> {
        let (decimal, thousands) = match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        };
        if (self == Self::Point || !cell.contains('.'))
            && let Ok(number) = cell.parse()
        {
            return Some(number);
        }
        let cell = cell.trim_end_matches('°').trim_end();
        let cell = match cell.strip_prefix('−') {
            Some(size) => Cow::Owned(format!("-{size}")),
            None => Cow::Borrowed(cell),
        };
        let (whole, fraction) = cell.split_once(decimal).unwrap_or((&cell, ""));
        let groups =
            Vec::from_iter(whole.split(|c| c == thousands || THOUSANDS_MARKS.contains(&c)));
        if groups.len() > 1 && !are_thousands(&groups) {
            return None;
        }
        let point = if fraction.is_empty() { "" } else { "." };
        [&groups.concat(), point, fraction].concat().parse().ok()
    }
}

/// In threes, or in India's twos before a last three.
fn are_thousands(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else {
        return false;
    };
    let first = first.trim_start_matches(['+', '-']);
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && middle.iter().all(|group| (2..=3).contains(&group.len()))
        && last.len() == 3
}

/// The decimal mark that some of `cells` show: `1,5` does, and `1,234` does not.
///
/// Where none does, a point is a decimal point, and a comma is a decimal comma between semicolons.
/// Only a point outside such tables goes without a warning.
pub(super) fn decimal_mark(
    cells: impl Iterator<Item = String>,
    delimiter: u8,
    warnings: &mut Vec<Warning>,
) -> Decimal {
    let mut ambiguous = None;
    for cell in cells {
        match (Decimal::Point.read(&cell), Decimal::Comma.read(&cell)) {
            (Some(_), None) => return Decimal::Point,
            (None, Some(_)) => return Decimal::Comma,
            (Some(_), Some(_)) => ambiguous = ambiguous.or(Some(cell)),
            (None, None) => {}
        }
    }
    let Some(cell) = ambiguous else {
        return Decimal::Point;
    };
    let (decimal, is_doubtful) = match (cell.contains(','), delimiter) {
        (true, b';') => (Decimal::Comma, true),
        (has_comma, _) => (Decimal::Point, has_comma || delimiter == b';'),
    };
    if let Some(number) = decimal.read(&cell).filter(|_| is_doubtful) {
        warnings.push(Warning(format!(
            "{cell:?} is read as {number}, but its mark could part decimals or thousands; \
             if that is wrong, save the numbers with decimal points and no other marks"
        )));
    }
    decimal
}

/// Degrees have no thousands, so either mark is decimal. They may have one of the `hemispheres`,
/// the positive and the negative one, before or behind them.
pub(super) fn degrees(cell: &str, hemispheres: [char; 2]) -> Option<f64> {
    let unsigned = cell.trim_matches(hemispheres).trim();
    let decimal = if cell.contains(',') {
        Decimal::Comma
    } else {
        Decimal::Point
    };
    let number = decimal.read(unsigned)?;
    Some(if cell.contains(hemispheres[1]) && unsigned != cell {
        -number.abs()
    } else {
        number
    })
}
