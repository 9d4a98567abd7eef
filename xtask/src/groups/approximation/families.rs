//! Exercise 8.11: the four families of gains for injected noise.

use plot::{Axis, Figure, Series};
use sa_approx::{Family, Gains, Schedule};

use crate::reproduce::Findings;
use crate::table::{Cell, Table};

const FAMILIES: [(&str, Family); 4] = [
    ("A", Family::A),
    ("B", Family::B),
    ("C", Family::C),
    ("D", Family::D(1.0)),
];

pub(super) fn study(findings: &mut Findings) {
    let mut table = Table::new(
        "The step gain and the gain of the injected noise, with a = b = A = B = 1 and α = 0.8.",
        [
            "Family",
            "Step, k = 1000",
            "Noise, k = 1000",
            "Step, k = 10⁶",
            "Noise, k = 10⁶",
        ],
    );
    let mut figure = Figure::new(
        "The gain of the step (solid) and of the injected noise (dashed) in each family. In A they are equal; C and D have the same step.",
        Axis::log("Step k"),
        Axis::log("Gain"),
    );
    for (color, (name, family)) in FAMILIES.into_iter().enumerate() {
        let gains = Gains::new(1.0, 1.0)
            .stability(1.0)
            .alpha(0.8)
            .inject(family, 1.0);
        let [early, late] = [1000, 1_000_000].map(|k| gains.at(k));
        let numbers = [early.step, early.noise, late.step, late.noise].map(Cell::from);
        table.row([Cell::from(name)].into_iter().chain(numbers));
        let path = (0..=20).map(|power| ((1 << power) as f64, gains.at(1 << power)));
        let steps = Series::line(path.clone().map(|(k, gain)| (k, gain.step)));
        let noises = Series::line(path.map(|(k, gain)| (k, gain.noise)));
        figure = figure
            .with(steps.label(format!("Family {name}")).color(color))
            .with(noises.dashed().color(color));
    }
    findings.heading("Exercise 8.11: gains for injected noise");
    findings.table(table);
    findings.figure(figure);
    findings.note(
        "The noise's square over the step acts as a temperature, and must fall no faster than a power of a \
         logarithm. A keeps both gains large to that end. B, C and D let the step fall as a power of k, so the \
         noise falls about as its square root and soon dwarfs it.",
    );
}
