//! The files to write. They are tried before the search, so that no tour is lost to a bad path.

use std::fs::{self, OpenOptions};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tsp::Instance;

use super::{Arguments, stops};

type Format = fn(&Instance, &[usize]) -> Result<Vec<u8>>;

pub(super) struct Outputs(Vec<(PathBuf, Format)>);

impl Outputs {
    pub(super) fn new(
        arguments: &Arguments,
        cities: &Instance,
        writes_unasked: bool,
    ) -> Result<Self> {
        let Arguments {
            file,
            csv,
            svg,
            tour,
            ..
        } = arguments;
        let can_draw = cities.position(0).is_some();
        ensure!(
            svg.is_none() || can_draw,
            "the file has no coordinates to draw; leave out --svg"
        );
        let unasked = |extension: &str| {
            let mut name = file.file_stem()?.to_owned();
            name.push(format!("-tour.{extension}"));
            (writes_unasked && [csv, svg, tour] == [&None; 3]).then(|| name.into())
        };
        let wanted: [(Option<PathBuf>, Format); 3] = [
            (csv.clone().or_else(|| unasked("csv")), stops::table),
            (
                svg.clone().or_else(|| unasked("svg").filter(|_| can_draw)),
                |cities, tour| Ok(cities.tour_svg(tour)?.into()),
            ),
            (tour.clone(), |cities, tour| {
                Ok(cities.format_tour(tour)?.into())
            }),
        ];
        let (mut outputs, mut taken) = (Vec::new(), Vec::from_iter(file.canonicalize()));
        for (path, format) in wanted {
            let Some(path) = path else { continue };
            let place = try_writing(&path).with_context(|| cannot_write(&path))?;
            ensure!(
                !taken.contains(&place),
                "{} is the input or another output",
                path.display()
            );
            taken.push(place);
            outputs.push((path, format));
        }
        Ok(Self(outputs))
    }

    /// Returns the paths written.
    pub(super) fn write(self, cities: &Instance, tour: &[usize]) -> Result<Vec<PathBuf>> {
        let write = |(path, format): (PathBuf, Format)| {
            fs::write(&path, format(cities, tour)?).with_context(|| cannot_write(&path))?;
            Ok(path)
        };
        self.0.into_iter().map(write).collect()
    }
}

/// Leaves the file as it was, and returns where it really is.
fn try_writing(path: &Path) -> std::io::Result<PathBuf> {
    let is_new = path.symlink_metadata().is_err();
    OpenOptions::new().append(true).create(true).open(path)?;
    let place = path.canonicalize().unwrap_or_else(|_| path.into());
    if is_new {
        fs::remove_file(path)?;
    }
    Ok(place)
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
