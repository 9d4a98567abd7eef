use prng::rand_core::Rng;
use prng::{Lcg, Lecuyer, MotherOfAll, Mt19937, Mt19937_64, Mwc, Streams};
use quality::chi_square_uniform;

fn generators() -> Vec<(&'static str, Box<dyn Rng>)> {
    vec![
        ("stream", Box::new(Streams::new(1).get(0))),
        ("wide", Box::new(Streams::new(1).wide(0))),
        ("mt", Box::new(Mt19937::new(1))),
        ("mt64", Box::new(Mt19937_64::new(1))),
        ("paper", Box::new(Lcg::lancinskas(1).unwrap())),
        ("visual c++", Box::new(Lcg::visual_cpp(1))),
        ("borland", Box::new(Lcg::borland_c(1))),
        ("pascal", Box::new(Lcg::turbo_pascal(1))),
        ("minstd", Box::new(Lcg::minstd(1).unwrap())),
        ("randu", Box::new(Lcg::randu(1).unwrap())),
        (
            "64-bit lcg",
            Box::new(Lcg::new(6364136223846793005, 1, 1 << 64, 1).unwrap()),
        ),
        ("lecuyer", Box::new(Lecuyer::new(1))),
        ("mother", Box::new(MotherOfAll::new(1))),
        (
            "decimal",
            Box::new(Mwc::new(10, [7, 7, 0], [9, 2, 1], 13).unwrap()),
        ),
    ]
}

/// Whether each of the 64 bits is set within five standard errors of half the time.
fn is_full_width(mut next: impl FnMut() -> u64) -> bool {
    let words: Vec<u64> = (0..1600).map(|_| next()).collect();
    (0..64).all(|bit| {
        words
            .iter()
            .filter(|&word| (word >> bit) & 1 == 1)
            .count()
            .abs_diff(800)
            < 100
    })
}

#[test]
fn words_are_full_width() {
    for (name, mut rng) in generators() {
        assert!(is_full_width(|| rng.next_u64()), "{name}");
    }
    let mut narrow = Lcg::visual_cpp(1);
    assert!(!is_full_width(|| narrow.next_native()));
}

#[test]
fn bytes_are_the_little_endian_words() {
    for ((name, mut rng), (_, mut twin)) in generators().into_iter().zip(generators()) {
        let mut bytes = [0; 13];
        rng.fill_bytes(&mut bytes);
        assert_eq!(
            bytes,
            [twin.next_u64(), twin.next_u64()]
                .map(u64::to_le_bytes)
                .concat()[..13],
            "{name}"
        );
    }
}

fn evenness(cells: usize, mut cell: impl FnMut() -> usize) -> f64 {
    let mut counts = vec![0; cells];
    (0..60_000).for_each(|_| counts[cell()] += 1);
    chi_square_uniform(&counts).unwrap().p_value
}

#[test]
fn bounded_integers_are_unbiased() {
    // Scaling without rejection would give the multiples of 3 half the mass.
    let (mut rng, n) = (Streams::new(1).get(0), 3 << 62);
    assert!(evenness(3, || (rng.below(n) % 3) as usize) > 1e-4);
    assert!(
        evenness(
            3,
            || (((u128::from(rng.next_u64()) * u128::from(n)) >> 64) % 3) as usize
        ) < 1e-9
    );
    assert!(evenness(7, || rng.index(7)) > 1e-4);
    assert_eq!([rng.below(0), rng.below(1)], [0, 0]);
}

#[test]
fn every_order_is_equally_likely() {
    let mut rng = Streams::new(1).get(1);
    rng.shuffle::<u8>(&mut []);
    let order = || {
        let mut items = [0, 1, 2];
        rng.shuffle(&mut items);
        2 * items[0] + usize::from(items[1] > items[2])
    };
    assert!(evenness(6, order) > 1e-4);
}
