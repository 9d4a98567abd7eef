//! The tour as an SVG figure.

use tsp::{Instance, Metric};

use super::stops::legs;

/// The longer side of the figure, and the margin around it.
const SIDE: f64 = 1000.0;
const MARGIN: f64 = 80.0;
/// More names or dots than these would hide the tour.
const MOST_NAMES: usize = 60;
const MOST_DOTS: usize = 5000;

/// The cities must have positions. The first stop is marked.
pub(super) fn svg(cities: &Instance, tour: &[usize]) -> String {
    let mut points = Vec::from_iter((0..cities.cities()).filter_map(|city| cities.position(city)));
    if cities.metric().is_some_and(Metric::is_spherical) {
        project(&mut points);
    }
    let [width, height] = fit(&mut points).map(|side| side + 2.0 * MARGIN);
    let stroke = (40.0 / (points.len() as f64).sqrt()).min(3.0);

    let corner = |city: usize| format!(" {:.2},{:.2}", points[city][0], points[city][1]);
    let path: String = legs(cities, tour).map(|leg| corner(leg.to)).collect();
    let mut marks = String::new();
    for &city in tour.iter().take(if tour.len() <= MOST_DOTS {
        tour.len()
    } else {
        1
    }) {
        let [x, y] = points[city];
        let (radius, colour) = if city == tour[0] {
            (7.0, "#c62828")
        } else {
            (1.5 * stroke, "#222")
        };
        marks +=
            &format!("<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\" fill=\"{colour}\"/>\n");
        if let Some(name) = cities.city_name(city).filter(|_| tour.len() <= MOST_NAMES) {
            marks += &format!(
                "<text x=\"{x:.2}\" y=\"{y:.2}\" dy=\"-12\">{}</text>\n",
                escaped(name)
            );
        }
    }
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0} {height:.0}" font-family="sans-serif" font-size="16" text-anchor="middle">
<rect width="100%" height="100%" fill="white"/>
<polyline points="{first}{path}" fill="none" stroke="#1f66b3" stroke-width="{stroke:.2}" stroke-linejoin="round"/>
{marks}</svg>
"##,
        first = corner(tour[0])
    )
}

/// An equirectangular map that is true at its middle latitude. It is cut at the widest gap between
/// the longitudes, so that places on both sides of the date line stay together.
fn project(points: &mut [[f64; 2]]) {
    let mut longitudes = Vec::from_iter(points.iter().map(|point| point[0].rem_euclid(360.0)));
    longitudes.sort_unstable_by(f64::total_cmp);
    longitudes.push(longitudes[0] + 360.0);
    let gaps = longitudes
        .windows(2)
        .map(|pair| (pair[1] - pair[0], pair[0].midpoint(pair[1])));
    let cut = gaps
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0.0, |(_, middle)| middle);
    let (south, north) = range(points, 1);
    let narrowing = south.midpoint(north).to_radians().cos().abs();
    for [east, _] in points {
        *east = (*east - cut).rem_euclid(360.0) * narrowing;
    }
}

/// Moves the points within the margins, with y upwards. Returns their width and height.
fn fit(points: &mut [[f64; 2]]) -> [f64; 2] {
    let ((left, right), (bottom, top)) = (range(points, 0), range(points, 1));
    let scale = SIDE / (right - left).max(top - bottom).max(1e-300);
    for [x, y] in points {
        (*x, *y) = (MARGIN + (*x - left) * scale, MARGIN + (top - *y) * scale);
    }
    [(right - left) * scale, (top - bottom) * scale]
}

fn range(points: &[[f64; 2]], axis: usize) -> (f64, f64) {
    let values = points.iter().map(|point| point[axis]);
    values.fold((f64::MAX, f64::MIN), |(low, high), x| {
        (low.min(x), high.max(x))
    })
}

fn escaped(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
