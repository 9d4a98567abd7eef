//! The `plot` feature of every crate, on what people bring.

use std::path::Path;
use std::{fs, io};

use anneal::{Annealer, History, Stream};
use mcmc::Draws;
use tsp::Instance;

const BOUNDS: [(f64, f64); 2] = [(-5.0, 5.0); 2];
const NAME: &str = "<b>\"温度\" & `x`";
const ESCAPED: &str = "&lt;b&gt;&quot;温度&quot; &amp; `x`";

/// The SVG that `plot` writes. It and the HTML must be small, sound and self-contained.
fn svg<E: std::fmt::Debug>(plot: impl Fn(&Path) -> Result<(), E>) -> String {
    let folder = tempfile::tempdir().unwrap();
    let [html, svg] = ["a.html", "a.SVG"].map(|name| {
        plot(&folder.path().join(name)).unwrap();
        fs::read_to_string(folder.path().join(name)).unwrap()
    });
    assert!(html.starts_with("<!DOCTYPE html>") && svg.starts_with("<svg"));
    assert!(html.len().max(svg.len()) < 3_000_000);
    assert_eq!(html.contains(ESCAPED), svg.contains(ESCAPED));
    for text in [&html, &svg] {
        assert!(!text.contains("<b>") && !text.contains("src=") && !text.contains("<link"));
        assert!(!text.contains(|it: char| it.is_control() && it != '\n'));
    }
    let mut open = Vec::new();
    for (tag, _) in svg.split('<').skip(1).map(|it| it.split_once('>').unwrap()) {
        assert!(!tag.contains("NaN") && !tag.contains("inf"), "{tag}");
        match tag.strip_prefix('/') {
            Some(name) => assert_eq!(open.pop(), Some(name)),
            None if tag.ends_with('/') => {}
            None => open.extend(tag.split(' ').next()),
        }
    }
    assert!(open.is_empty());
    svg
}

/// Whether each of `texts` is all that some element says.
fn shows(svg: &str, texts: &[&str]) -> bool {
    texts.iter().all(|text| svg.contains(&format!(">{text}<")))
}

fn sphere(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

/// A run of one evaluation for each of `values`.
fn run_through(values: &[f64]) -> String {
    let (mut history, mut step) = (History::new(), None);
    let run = Annealer::new().minimize(sphere, &BOUNDS).max_evals(9);
    run.observe(|seen| step = Some(*seen)).run().unwrap();
    let mut step = step.unwrap();
    for (&best, count) in values.iter().zip(1..) {
        (step.steps, step.evals, step.best, step.temperature) = (count, count, best, None);
        history.record(&step);
    }
    svg(|path| history.plot(path))
}

#[test]
fn the_axis_suits_the_values() {
    let infinity = f64::INFINITY;
    for (values, texts) in [
        (&[1e6, 1.0, 1e-6][..], &["1000000", "0.001"][..]),
        (&[-1e6, -10.0, -1e-3], &["-10000", "-0.01"]),
        (&[1e4, 1e-9, -2.0], &["1000", "0", "-2"]),
        (&[100.0, 0.01, 0.0], &["100", "0.1", "0"]),
        (&[infinity, 30.0, 20.0], &["22", "28"]),
        (&[3.0; 5], &["2.9", "3.1"]),
        (&[0.0], &["-1", "1"]),
        (&[f64::MAX, f64::MIN], &["1e308", "-1e308"]),
        (
            &[infinity, f64::NAN],
            &["No step had a feasible point with a finite value."],
        ),
    ] {
        let svg = run_through(values);
        assert!(shows(&svg, texts), "{values:?}: {svg}");
        assert!(!svg.contains("Temperature") && !svg.contains("accepted"));
    }
    assert!(run_through(&[1.0]).contains("<circle"));
    assert!(run_through(&[]).contains("No step was recorded"));
}

#[test]
fn runs_share_their_figures_and_record_without_allocating() {
    let mut histories = vec![History::new(); 12];
    histories[0] = History::named(format!("{NAME}\0"));
    histories[1] = History::named("long ".repeat(1_000_000));
    let anneal = |history: &mut History| {
        let run = Annealer::new().minimize(sphere, &BOUNDS).max_evals(3000);
        let mut allocations = 0;
        let run = run.seed(1).observe(|step| {
            allocations += allocation_counter::measure(|| history.record(step)).count_total;
        });
        let best = run.run().unwrap();
        assert_eq!(allocations, 0);
        best.value
    };
    let best = histories.iter_mut().map(anneal).fold(f64::MAX, f64::min);
    let svg = svg(|path| History::plot_all(path, &histories));
    assert!(shows(
        &svg,
        &["Temperature", "Steps accepted, %", "Run 12", "3000"]
    ));
    assert!(svg.contains(ESCAPED) && svg.len() < 200_000);
    let numbers = svg
        .split(['<', '>'])
        .filter_map(|text| text.parse::<f64>().ok());
    assert_eq!(
        numbers.filter(|it| (it / best - 1.0).abs() < 1e-10).count(),
        12
    );
}

#[test]
fn an_error_names_the_path_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let draws = Draws::from_chains(["a"], vec![vec![1.0]]).unwrap();
    let cities = Instance::from_points(&[[0.0, 0.0]]).unwrap();
    let missing = fs::write(folder.path().join("no/a"), "").unwrap_err();
    for (name, cause) in [
        ("a.png", "must end in .svg or .html"),
        ("svg", "must end in .svg or .html"),
        ("no/a.svg", &missing.to_string()),
    ] {
        let path = folder.path().join(name);
        let tour = cities.plot_tour(&path, &[0]).map_err(io::Error::other);
        for result in [History::new().plot(&path), draws.plot(&path), tour] {
            let error = result.unwrap_err().to_string();
            assert!(error.contains(path.to_str().unwrap()) && error.contains(cause));
        }
    }
    let path = folder.path().join("a.svg");
    let error = |cities: &Instance, tour| cities.plot_tour(&path, tour).unwrap_err().to_string();
    assert!(error(&cities, &[1]).contains("no city 1"));
    assert!(error(&Instance::from_matrix(&[[0.0]]).unwrap(), &[0]).contains("no positions"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_tour_has_its_legs_and_names() {
    let file = format!("name\tx\ty\n{NAME}\t0\t0\nB\u{1}\t4\t0\nC\t4\t2\n");
    let cities = Instance::parse(file).unwrap();
    let svg = svg(|path| cities.plot_tour(path, &[0, 2, 1]));
    assert!(shows(&svg, &[ESCAPED, "B ", "C"]));
    assert!(svg.contains("\" 80.00,580.00 1080.00,80.00 1080.00,580.00 80.00,580.00\""));
}

/// The picture of draws that `draw` makes from a uniform number, the chain and the parameter.
fn sampled(
    names: &[String],
    (chains, length): (usize, usize),
    draw: impl Fn(f64, usize, usize) -> f64,
) -> String {
    let mut rng = Stream::new(1);
    let chain = |chain| {
        let values = 0..length * names.len();
        Vec::from_iter(values.map(|at| draw(rng.uniform(), chain, at % names.len())))
    };
    let draws = Draws::from_chains(names, (0..chains).map(chain).collect()).unwrap();
    svg(|path| draws.plot(path))
}

#[test]
fn draws_of_any_shape_and_length_are_shown() {
    let names = [NAME, "fixed", "count", "wide", "huge", "nan"].map(String::from);
    let draw = |u: f64, _, parameter| match parameter {
        0 => (std::f64::consts::PI * u).tan(),
        1 => 3.0,
        2 => (5.0 * u).floor(),
        3 => (100.0 * u).exp(),
        4 => f64::MAX * (2.0 * u - 1.0),
        _ => f64::NAN,
    };
    let svg = sampled(&names, (4, 500), draw);
    assert!(shows(
        &svg,
        &[
            ESCAPED,
            "ess_bulk",
            "chain 3",
            "Rank, %",
            "Corner plot",
            "1e20"
        ]
    ));
    assert!(svg.contains("Warning for fixed") && svg.contains("off the axis"));
    for (size, text) in [
        ((1, 0), "No draws are held, so there is nothing to draw."),
        ((1, 1), "first half"),
        ((1, 9), "second half"),
        ((300, 1), "Corner plot"),
    ] {
        assert!(shows(&sampled(&names, size, draw), &[text]), "{size:?}");
    }
    assert!(!sampled(&names[..1], (2, 50), draw).contains("Corner plot"));
    // A trace with gaps is still one element, or the gaps would break the limit on the size.
    let gaps = sampled(&names[..1], (2, 500), |u, _, _| (u - 0.3).sqrt());
    assert!(gaps.matches("<path").count() < 30);
}

#[test]
fn of_many_parameters_and_chains_the_doubtful_are_shown() {
    let names = Vec::from_iter((0..320).map(|at| format!("{}{at}", "\"".repeat(200))));
    // Values on a lattice give the longest outlines.
    let svg = sampled(&names, (9, 320), |u, chain, parameter| {
        0.3 * (4.0 * u).floor() + f64::from((chain, parameter) == (8, 319))
    });
    assert!(shows(&svg, &["chain 8"]) && svg.contains("&quot;319<"));
    assert_eq!(svg.matches("Rank, %").count(), 32);
}

#[test]
fn an_infeasible_run_does_not_look_like_a_success() {
    let folder = tempfile::tempdir().unwrap();
    let page = |floor: f64| {
        let (mut history, path) = (anneal::History::new(), folder.path().join("run.html"));
        let run = anneal::minimize(|x| x[0], &[(0.0, 1.0)]).constraint(move |x| floor - x[0]);
        let run = run.start(&[0.1]).seed(1).max_evals(300);
        run.observe(|step| history.record(step)).run().unwrap();
        history.plot(&path).unwrap();
        std::fs::read_to_string(path).unwrap()
    };
    let (possible, impossible) = (page(0.9), page(3.0));
    assert!(impossible.contains("no feasible point") && impossible.contains("infeasible by 2"));
    assert!(impossible.contains("Least violation") && !possible.contains("feasible"));
}
