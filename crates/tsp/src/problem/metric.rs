//! Distances between points.

/// Unused axes are zero.
pub(crate) type Point = [f64; 3];

/// How far apart two points are. Those with a keyword of TSPLIB's format give whole numbers.
///
/// Source: Reinelt, "TSPLIB: A Traveling Salesman Problem Library" (1991).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// The straight-line distance `d`.
    #[default]
    Euclidean,
    /// `EUC_2D` and `EUC_3D`: `⌊d + ½⌋`.
    Rounded,
    /// `CEIL_2D`: `⌈d⌉`.
    Ceiling,
    /// `ATT`: `⌈d / √10⌉`.
    Att,
    /// `MAN_2D` and `MAN_3D`: the sum of the gaps along the axes, rounded.
    Manhattan,
    /// `MAX_2D` and `MAX_3D`: the widest gap along an axis, rounded.
    Maximum,
    /// `GEO`: kilometres over the globe, rounded down, plus 1. A point is a latitude and a longitude
    /// in the form `DDD.MM`, so 10.30 is ten and a half degrees.
    Geographic,
    /// Kilometres along a great circle, on a sphere of the Earth's mean radius of 6371.0088 km. A
    /// point is a latitude and a longitude in decimal degrees.
    #[doc(alias = "haversine")]
    GreatCircle,
    /// `GEOM`, as in Concorde and LKH: metres on a sphere of radius 6,378,388 m, rounded down,
    /// plus 1. A point is a latitude and a longitude in decimal degrees.
    Geom,
}

impl Metric {
    /// What follows a length in print. It serves the command, and is no part of the API.
    #[doc(hidden)]
    pub fn unit(self) -> &'static str {
        match self {
            Self::GreatCircle | Self::Geographic => " km",
            Self::Geom => " m",
            _ => "",
        }
    }

    /// Whether points are latitudes and longitudes.
    pub(crate) fn is_spherical(self) -> bool {
        matches!(self, Self::Geographic | Self::GreatCircle | Self::Geom)
    }

    pub(crate) fn is_rounded(self) -> bool {
        !matches!(self, Self::Euclidean | Self::GreatCircle)
    }
}

/// The Earth's mean radius in kilometres, as the IUGG defines it.
pub(crate) const EARTH_RADIUS: f64 = 6371.0088;
/// In metres.
pub(crate) const GEOM_RADIUS: f64 = 6_378_388.0;

/// Longitudes may run from -180 or from 0.
pub(crate) fn is_on_globe(&[latitude, longitude, _]: &Point) -> bool {
    latitude.abs() <= 90.0 && longitude.abs() <= 360.0
}

/// The point of the unit sphere at a latitude and a longitude in radians.
pub(crate) fn on_sphere([latitude, longitude, _]: Point) -> Point {
    let ((z, ring), (y, x)) = (libm::sincos(latitude), libm::sincos(longitude));
    [ring * x, ring * y, z]
}

/// The angle between two points of the unit sphere. Beyond a right angle it is measured from the
/// antipode, so that no digits are lost at any distance.
#[inline]
pub(crate) fn angle(a: &Point, b: &Point) -> f64 {
    let of_chord = |squared: f64| 2.0 * libm::asin(0.5 * squared.sqrt());
    match squared_distance(a, b) {
        squared @ ..2.0 => of_chord(squared),
        _ => std::f64::consts::PI - of_chord(squared_distance(a, &b.map(|x| -x))),
    }
}

/// The nearest whole number to `x >= 0`, or from 2⁵² on, `x` to within its last digit. Unlike
/// `round`, it needs no call without SSE4.1.
#[inline(always)]
fn nearest(x: f64) -> f64 {
    const WHOLE: f64 = (1u64 << 52) as f64;
    (x + WHOLE) - WHOLE
}

#[inline(always)]
pub(crate) fn ceil(x: f64) -> f64 {
    nearest(x) + f64::from(u8::from(nearest(x) < x))
}

/// Halves go up, as TSPLIB has it. They are rare, so the branch is predicted.
#[inline(always)]
pub(crate) fn round(x: f64) -> f64 {
    #[cold]
    fn half_up(x: f64) -> f64 {
        libm::floor(x + 0.5)
    }
    if x - nearest(x) < 0.499_999 {
        nearest(x)
    } else {
        half_up(x)
    }
}

#[inline(always)]
pub(crate) fn gaps(a: &Point, b: &Point) -> Point {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

#[inline(always)]
pub(crate) fn dot(a: &Point, b: &Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub(crate) fn squared_distance(a: &Point, b: &Point) -> f64 {
    let gaps = gaps(a, b);
    dot(&gaps, &gaps)
}

/// A place on TSPLIB's globe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    latitude: f64,
    longitude: f64,
    /// On the unit sphere.
    pub(crate) point: Point,
}

impl Place {
    const RADIUS: f64 = 6378.388;

    pub(crate) fn new(coordinates: &Point) -> Self {
        #[expect(
            clippy::approx_constant,
            reason = "the published optima rest on these digits"
        )]
        const PI: f64 = 3.141592;
        let radians @ [latitude, longitude, _] = coordinates.map(|angle| {
            let degrees = libm::trunc(angle);
            PI * (degrees + 5.0 * (angle - degrees) / 3.0) / 180.0
        });
        Self {
            latitude,
            longitude,
            point: on_sphere(radians),
        }
    }

    /// The chord gives the distance without cosines. Only where rounding could tip it over a whole
    /// number does TSPLIB's own formula decide.
    #[inline]
    pub(crate) fn distance(&self, other: &Self) -> f64 {
        let half_chord = 0.5 * squared_distance(&self.point, &other.point).sqrt();
        let arc = 2.0 * Self::RADIUS * libm::asin(half_chord);
        if (arc - nearest(arc)).abs() > 1e-3 {
            ceil(arc)
        } else {
            self.distance_by_definition(other)
        }
    }

    #[cold]
    fn distance_by_definition(&self, other: &Self) -> f64 {
        let q1 = libm::cos(self.longitude - other.longitude);
        let q2 = libm::cos(self.latitude - other.latitude);
        let q3 = libm::cos(self.latitude + other.latitude);
        let cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3);
        libm::floor(Self::RADIUS * libm::acos(cosine.clamp(-1.0, 1.0)) + 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chord_agrees_with_the_definition() {
        let mut rng = anneal::Stream::new(1);
        for spread in [0.01, 1.0, 180.0] {
            let mut place =
                || Place::new(&[0.5, 1.0, 0.0].map(|x| x * spread * (2.0 * rng.uniform() - 1.0)));
            for _ in 0..100_000 {
                let (a, b) = (place(), place());
                assert_eq!(a.distance(&b), a.distance_by_definition(&b));
                assert_eq!(a.distance(&a), 1.0);
            }
        }
    }
}
