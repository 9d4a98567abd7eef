//! The cost of each leg, however it is given.

use crate::problem::metric::{
    EARTH_RADIUS, GEOM_RADIUS, Metric, Place, Point, angle, ceil, gaps, on_sphere, round,
    squared_distance,
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Costs {
    /// Under a spherical metric, they lie on the unit sphere.
    Points(Vec<Point>, Metric),
    Globe(Vec<Place>),
    /// Row by row, with a zero diagonal, and infinity where there is no road.
    Matrix {
        entries: Vec<f64>,
        cities: usize,
        symmetric: bool,
    },
}

impl Costs {
    pub(crate) fn of_points(points: Vec<Point>, metric: Metric) -> Self {
        match metric {
            Metric::Geographic => Self::Globe(points.iter().map(Place::new).collect()),
            Metric::GreatCircle | Metric::Geom => {
                let place = |degrees: &Point| on_sphere(degrees.map(f64::to_radians));
                Self::Points(points.iter().map(place).collect(), metric)
            }
            _ => Self::Points(points, metric),
        }
    }

    pub(crate) fn of_matrix(mut entries: Vec<f64>, cities: usize) -> Self {
        entries
            .iter_mut()
            .step_by(cities + 1)
            .for_each(|filler| *filler = 0.0);
        let mirrored = |i, j| entries[i * cities + j] == entries[j * cities + i];
        let symmetric = (0..cities).all(|i| (0..i).all(|j| mirrored(i, j)));
        Self::Matrix {
            entries,
            cities,
            symmetric,
        }
    }

    pub(crate) fn cities(&self) -> usize {
        match self {
            Self::Points(points, _) => points.len(),
            Self::Globe(places) => places.len(),
            Self::Matrix { cities, .. } => *cities,
        }
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        !matches!(
            self,
            Self::Matrix {
                symmetric: false,
                ..
            }
        )
    }

    /// Points that are close in space where the cost is low; none for a matrix.
    pub(crate) fn positions(&self) -> Option<Vec<Point>> {
        match self {
            Self::Points(points, _) => Some(points.clone()),
            Self::Globe(places) => Some(places.iter().map(|place| place.point).collect()),
            Self::Matrix { .. } => None,
        }
    }

    /// The costs among `cities`, numbered in that order; none for a matrix.
    pub(crate) fn among(&self, cities: &[u32]) -> Option<Self> {
        let cities = cities.iter().map(|&city| city as usize);
        match self {
            Self::Points(points, metric) => {
                Some(Self::Points(cities.map(|i| points[i]).collect(), *metric))
            }
            Self::Globe(places) => Some(Self::Globe(cities.map(|i| places[i]).collect())),
            Self::Matrix { .. } => None,
        }
    }

    #[inline(always)]
    pub(crate) fn leg(&self, from: usize, to: usize) -> f64 {
        match self {
            Self::Points(points, metric) => {
                let (a, b) = (&points[from], &points[to]);
                let (squared, sides) = (squared_distance(a, b), || gaps(a, b).map(f64::abs));
                match metric {
                    Metric::Rounded => round(squared.sqrt()),
                    Metric::Ceiling => ceil(squared.sqrt()),
                    Metric::Att => ceil((squared / 10.0).sqrt()),
                    Metric::Manhattan => round(sides().iter().sum()),
                    Metric::Maximum => round(sides().into_iter().fold(0.0, f64::max)),
                    Metric::GreatCircle => EARTH_RADIUS * angle(a, b),
                    Metric::Geom => f64::from((GEOM_RADIUS * angle(a, b) + 1.0) as u32),
                    // Geographic points are kept as a `Globe`.
                    Metric::Euclidean | Metric::Geographic => squared.sqrt(),
                }
            }
            Self::Globe(places) => places[from].distance(&places[to]),
            Self::Matrix {
                entries, cities, ..
            } => entries[from * cities + to],
        }
    }
}
