//! `.tour` files.

use super::scanner::{Scanner, quote};
use crate::error::FileError;

/// Ends a tour, and a second time the list of tours.
const END: f64 = -1.0;

pub(super) fn parse(text: &str, cities: usize) -> Result<Vec<usize>, FileError> {
    let (mut scanner, mut tour) = (Scanner::new(text), None);
    while let Some(entry) = scanner.entry()? {
        match entry.key.as_str() {
            "NAME" | "COMMENT" => {}
            "TYPE" if entry.word() == "TOUR" => {}
            "TYPE" => {
                return Err(
                    entry.error(format!("TYPE is {}, but must be TOUR", quote(entry.value)))
                );
            }
            "DIMENSION" => match entry.dimension()? {
                given if given == cities => {}
                given => {
                    return Err(entry.error(format!(
                        "DIMENSION is {given}, but the instance has {cities} cities"
                    )));
                }
            },
            "TOUR_SECTION" => entry.set(&mut tour, section(&mut scanner, cities)?)?,
            _ => return Err(entry.unsupported_key()),
        }
    }
    tour.ok_or_else(|| scanner.error("the file ends without TOUR_SECTION"))
}

fn section(scanner: &mut Scanner, cities: usize) -> Result<Vec<usize>, FileError> {
    let (mut tour, mut seen) = (Vec::new(), vec![false; cities]);
    while scanner.has_data() {
        match scanner.number()? {
            END => break,
            label => tour.push(scanner.city(label, &mut seen)?),
        }
    }
    while tour.len() == cities && scanner.has_data() {
        if scanner.number()? != END {
            return Err(FileError::unsupported(
                scanner.line(),
                "a second tour in one file",
            ));
        }
    }
    scanner.end_section("TOUR_SECTION", tour.len(), cities, "cities")?;
    Ok(tour)
}

pub(super) fn format(name: &str, length: f64, tour: &[usize]) -> String {
    let name = if name.is_empty() { "unnamed" } else { name };
    let labels: String = tour.iter().map(|city| format!("{}\n", city + 1)).collect();
    format!(
        "NAME : {name}.tour\nCOMMENT : Length {length}\nTYPE : TOUR\nDIMENSION : {}\nTOUR_SECTION\n{labels}-1\nEOF\n",
        tour.len()
    )
}
