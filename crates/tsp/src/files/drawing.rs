//! The tour as a picture.

use std::fs;
use std::path::Path;

use plot::number::compact;
use plot::{Drawing, Format, Page, text};

use crate::error::{Fault, FileError, InputError};
use crate::problem::instance::Instance;
use crate::problem::metric::Metric;

/// The longer side of the figure, and the margin around it.
const SIDE: f64 = 1000.0;
const MARGIN: f64 = 80.0;
/// More names or dots than these would hide the tour.
const MOST_NAMES: usize = 60;
const MOST_DOTS: usize = 5000;
/// The size of the names, as a multiple of that at which text is measured.
const NAME_SCALE: f64 = 16.0 / 12.0;
const LONGEST_NAME: f64 = 400.0;

impl Instance {
    /// Draws `tour` as a self-contained picture or page, as `path` ends in `.svg` or `.html`, in
    /// place of any file there. The first stop is red, and up to 60 places have their names.
    ///
    /// # Errors
    /// If the path has another ending or cannot be written, the tour does not fit, or the cities
    /// have no [positions](Self::position).
    #[doc(alias("draw", "svg"))]
    pub fn plot_tour(&self, path: impl AsRef<Path>, tour: &[usize]) -> Result<(), FileError> {
        let path = path.as_ref();
        let write = || {
            let contents = match Format::of(path).map_err(Fault::Io)? {
                Format::Svg => self.tour_svg(tour),
                Format::Html => self.tour_html(tour),
            };
            fs::write(path, contents.map_err(Fault::Input)?).map_err(Fault::Io)
        };
        write().map_err(|fault| FileError::new(None, fault).in_file(path))
    }

    /// For the command, whose `--svg` takes any path. It is no part of the API.
    #[doc(hidden)]
    pub fn tour_svg(&self, tour: &[usize]) -> Result<String, InputError> {
        Ok(self.draw(tour)?.to_scalable_svg())
    }

    fn tour_html(&self, tour: &[usize]) -> Result<String, InputError> {
        let title = match self.name() {
            "" => "The tour".into(),
            name => format!("A tour of {}", text::literal(name)),
        };
        let (cities, length) = (self.cities(), compact(self.length(tour)?, 10));
        let unit = self.metric().map_or("", Metric::unit);
        let intro = format!("Cities: {cities}. Length: {length}{unit}. The first stop is red.");
        let mut page = Page::new(&title, &intro);
        page.drawing(self.draw(tour)?);
        Ok(page.to_html())
    }

    fn draw(&self, tour: &[usize]) -> Result<Drawing, InputError> {
        self.check(tour)?;
        let points = (0..self.cities()).map(|city| self.position(city));
        let mut points: Vec<_> = Option::from_iter(points).ok_or(InputError::NothingToDraw)?;
        if self.metric().is_some_and(Metric::is_spherical) {
            project(&mut points);
        }
        let [width, height] = fit(&mut points).map(|side| side + 2.0 * MARGIN);
        let stroke = (40.0 / (points.len() as f64).sqrt()).min(3.0);
        let mut drawing = Drawing::new(width, height);

        let arrivals = self.legs(tour.iter().copied()).map(|(_, to)| to);
        let corner = |city: usize| format!(" {:.2},{:.2}", points[city][0], points[city][1]);
        drawing.add(format_args!(
            r##"<polyline points="{}" fill="none" stroke="#1f66b3" stroke-width="{stroke:.2}"/>"##,
            String::from_iter([tour[0]].into_iter().chain(arrivals).map(corner))
        ));
        let dots = if tour.len() <= MOST_DOTS {
            &tour[1..]
        } else {
            &[]
        };
        let dots = dots.iter().map(|&city| (city, 1.5 * stroke, "#222"));
        for (city, radius, color) in dots.chain([(tour[0], 7.0, "#c62828")]) {
            let [x, y] = points[city];
            drawing.add(format_args!(
                r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.2}" fill="{color}"/>"#
            ));
        }
        for &city in tour.iter().filter(|_| tour.len() <= MOST_NAMES) {
            if let Some(name) = self.city_name(city) {
                drawing.add(label(name, points[city], width));
            }
        }
        Ok(drawing)
    }
}

/// A name above its place and within the `width` of the drawing. A white rim parts it from the legs.
fn label(name: &str, [x, y]: [f64; 2], width: f64) -> String {
    let name = text::shortened(name, width.min(LONGEST_NAME) / NAME_SCALE);
    let reach = 0.5 * NAME_SCALE * text::width(&name);
    format!(
        r##"<text x="{:.2}" y="{y:.2}" dy="-12" font-size="16" text-anchor="middle" stroke="#fff" stroke-width="3" paint-order="stroke">{}</text>"##,
        x.max(reach).min(width - reach),
        text::escaped(&name)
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
