//! Lays a figure out and writes it as SVG.

use anyhow::{Context, Result, ensure};
use plotters::coord::Shift;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;

use super::axis::Axis;
use super::canvas::{CHARACTER_WIDTH, INK, Pen, UNITS_PER_PIXEL, font, units, upright_text};
use super::legend;
use super::marks::Frame;
use super::series::Series;

/// Series on two labelled axes, with a caption.
#[derive(Clone, Debug)]
pub struct Figure {
    caption: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    size: (u32, u32),
}

impl Figure {
    /// An empty figure as wide as the page. The caption should make sense without the paper.
    pub fn new(caption: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            caption: caption.into(),
            x,
            y,
            series: Vec::new(),
            size: (900, 400),
        }
    }

    /// Makes the figure about square, and narrow enough for two to stand side by side.
    #[must_use]
    pub fn half_width(self) -> Self {
        Self {
            size: (470, 420),
            ..self
        }
    }

    /// Adds a series on top of the earlier ones.
    #[must_use]
    pub fn with(mut self, mut series: Series) -> Self {
        if series.color.is_none() && !series.is_reference() {
            series.color = self
                .series
                .iter()
                .filter_map(|other| other.color)
                .map(|taken| taken + 1)
                .max()
                .or(Some(0));
        }
        self.series.push(series);
        self
    }

    /// The caption, which is not part of the SVG.
    pub fn caption(&self) -> &str {
        &self.caption
    }

    /// The width in CSS pixels.
    pub fn width(&self) -> u32 {
        self.size.0
    }

    /// An SVG document, also fit to stand inside HTML.
    pub fn to_svg(&self) -> Result<String> {
        let words = [&self.caption, &self.x.label, &self.y.label];
        ensure!(
            words.iter().all(|text| !text.trim().is_empty()),
            "a figure needs a caption and two axis labels, not {words:?}"
        );
        let (width, height) = self.size;
        let fine = (width * UNITS_PER_PIXEL, height * UNITS_PER_PIXEL);
        let mut svg = String::new();
        self.draw(&SVGBackend::with_string(&mut svg, fine).into_drawing_area())
            .with_context(|| format!("cannot draw the figure \"{}\"", self.caption))?;
        let size = |(width, height)| format!("width=\"{width}\" height=\"{height}\"");
        Ok(svg.replacen(
            &size(fine),
            &format!("{} stroke-linejoin=\"round\"", size(self.size)),
            1,
        ))
    }

    fn draw(&self, area: &DrawingArea<SVGBackend, Shift>) -> Result<()> {
        let (width, height) = self.size;
        let extent: Vec<_> = self.series.iter().flat_map(Series::extent).collect();
        let x = self.x.fit(extent.iter().map(|point| point.0), width / 75)?;
        let y = self
            .y
            .fit(extent.iter().map(|point| point.1), height / 55)?;

        let left = 42.0 + CHARACTER_WIDTH * y.longest_label() as f64;
        let (places, legend_height) = legend::layout(&self.series, left, f64::from(width));
        // Names that would collide along the bottom stand upright.
        let name_length = CHARACTER_WIDTH * x.longest_label() as f64;
        let upright = name_length * x.ticks().count() as f64 > f64::from(width) - left - 20.0;
        let flat_name = |at: &f64| {
            if upright {
                String::new()
            } else {
                x.format_ext(at)
            }
        };

        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(area)
            .margin(units(6.0))
            .margin_top(units(legend_height + 10.0))
            .margin_right(units(20.0))
            .x_label_area_size(units(if upright { 30.0 + name_length } else { 46.0 }))
            .y_label_area_size(units(left - 6.0))
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .axis_desc_style(font(14.0))
            .label_style(font(12.0))
            .x_label_formatter(&flat_name)
            .set_all_tick_mark_size(units(4.0))
            .axis_style(INK.stroke_width(UNITS_PER_PIXEL))
            .bold_line_style(RGBColor(0xe8, 0xea, 0xed).stroke_width(UNITS_PER_PIXEL))
            .draw()?;

        let (across, down) = chart.plotting_area().get_pixel_range();
        let pixels = |units: i32| f64::from(units) / f64::from(UNITS_PER_PIXEL);
        let bottom_left = (pixels(across.start), pixels(down.end));
        let frame = Frame {
            x,
            y,
            bottom_left,
            top_right: (pixels(across.end), pixels(down.start)),
        };
        for (fraction, name) in frame.x.ticks().filter(|_| upright) {
            let (x, y) = frame.pixels((fraction, 0.0));
            upright_text(area, name, (x, y + 8.0))?;
        }
        for (series, place) in self.series.iter().zip(places) {
            let pen = Pen {
                area,
                color: series.color,
                dashed: series.dashed,
            };
            frame.draw(&series.shape, &pen)?;
            legend::draw_entry(series, &pen, place)?;
        }
        Ok(area.present()?)
    }
}
