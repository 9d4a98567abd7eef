use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Parser, ValueEnum};
use tsp::{Instance, Metric, Route};

/// Finds a short tour of the places in a file. Ctrl-C ends the search with the best tour so far.
#[derive(Parser)]
#[command(name = "tempering-tour", version)]
pub(crate) struct Arguments {
    /// A table of places (lat and lon, or x and y), a table of distances, or a TSPLIB file
    pub(super) file: PathBuf,
    /// How long to search [default: about a millisecond for each city, and at most some 15 s]
    #[arg(long)]
    pub(super) seconds: Option<f64>,
    /// The most evaluations to make; some 15 million take a second
    #[arg(long)]
    pub(super) evals: Option<u64>,
    /// Repeats a run that has no time limit
    #[arg(long)]
    pub(super) seed: Option<u64>,
    /// How many threads to use [default: one for each core]
    #[arg(long)]
    pub(super) threads: Option<usize>,
    /// Measures the coordinates in this way, whatever the file says
    #[arg(long)]
    metric: Option<MetricName>,
    /// Starts at the place with this name, or else this number from 1
    #[arg(long, value_name = "PLACE")]
    start: Option<String>,
    /// Ends at this place
    #[arg(long, value_name = "PLACE", requires = "start")]
    end: Option<String>,
    /// Ends anywhere, with no leg back
    #[arg(long, conflicts_with = "end")]
    open: bool,
    /// Writes the stops to this table [the command, if no file is named: NAME-tour.csv]
    #[arg(long, value_name = "FILE")]
    pub(super) csv: Option<PathBuf>,
    /// Draws the tour in this file [the command, if no file is named: NAME-tour.svg]
    #[arg(long, value_name = "FILE")]
    pub(super) svg: Option<PathBuf>,
    /// Writes the tour to this TSPLIB file
    #[arg(long, value_name = "FILE")]
    pub(super) tour: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum MetricName {
    /// Straight lines, not rounded
    Exact,
    /// Kilometres over the globe, from latitude and longitude in decimal degrees
    GreatCircle,
}

impl Arguments {
    /// The file's cities, with the metric and the route that were asked for.
    pub(super) fn instance(&self) -> Result<Instance> {
        let cities = Instance::read(&self.file)?;
        let cities = match self.metric {
            Some(MetricName::Exact) => cities.with_metric(Metric::Euclidean)?,
            Some(MetricName::GreatCircle) => cities.with_metric(Metric::GreatCircle)?,
            None => cities,
        };
        let find = |place: &Option<String>| place.as_ref().map(|place| find(&cities, place));
        let route = match (find(&self.start).transpose()?, find(&self.end).transpose()?) {
            (None, _) if self.open => Route::Open,
            (None, _) => Route::Closed,
            (Some(first), _) if self.open => Route::From(first),
            (Some(first), last) => Route::Between(first, last.unwrap_or(first)),
        };
        Ok(cities.with_route(route)?)
    }
}

fn find(cities: &Instance, place: &str) -> Result<usize> {
    let (count, wanted) = (cities.cities(), place.to_lowercase());
    let is_called = |city| {
        cities
            .city_name(city)
            .is_some_and(|name| name.to_lowercase() == wanted)
    };
    let named = Vec::from_iter((0..count).filter(|&city| is_called(city)));
    match (&named[..], place.parse::<usize>()) {
        (&[city], _) => Ok(city),
        (&[one, other, ..], _) => {
            bail!(
                "places {} and {} are both called {place:?}; give a number",
                one + 1,
                other + 1
            )
        }
        (_, Ok(number)) if (1..=count).contains(&number) => Ok(number - 1),
        _ => bail!("no place is called {place:?}, and their numbers run from 1 to {count}"),
    }
}
