use prng::rand_core::Rng;
use prng::{Mt19937, Mt19937_64, vector};
use proptest::prelude::*;

fn filled<T: Clone + Default>(len: usize, fill: impl FnOnce(&mut [T])) -> Vec<T> {
    let mut values = vec![T::default(); len];
    fill(&mut values);
    values
}

fn repeated<T>(len: usize, next: impl FnMut() -> T) -> Vec<T> {
    std::iter::repeat_with(next).take(len).collect()
}

/// Kinds of call with lengths, many of them at the edges of a block.
fn calls() -> impl Strategy<Value = Vec<(u8, usize)>> {
    let len = prop_oneof![
        0..4usize,
        310..314usize,
        622..627usize,
        Just(1248),
        0..6000usize
    ];
    prop::collection::vec((0..3u8, len), 1..10)
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn bulk_and_single_calls_are_one_sequence(seed: u32, calls in calls()) {
        let (mut bulk, mut single) = (Mt19937::new(seed), Mt19937::new(seed));
        for (kind, len) in calls {
            match kind {
                0 => assert_eq!(filled(len, |out| bulk.fill_u32(out)), repeated(len, || single.next_u32())),
                1 => assert_eq!(filled(len, |out| bulk.fill_f64(out)), repeated(len, || single.uniform())),
                _ => {
                    let words = repeated(len.div_ceil(4), || single.next_u32().to_le_bytes());
                    assert_eq!(filled(len, |out| bulk.fill_bytes(out)), words.concat()[..len]);
                }
            }
        }
        assert_eq!(bulk, single);
    }

    #[test]
    fn likewise_at_64_bits(seed: u64, calls in calls()) {
        let mut twins = [Mt19937_64::new(seed), Mt19937_64::new(seed)];
        for (kind, len) in calls {
            let [bulk, single] = &mut twins;
            if kind == 0 {
                assert_eq!(filled(len, |out| bulk.fill_f64(out)), repeated(len, || single.uniform()));
                continue;
            }
            let words = repeated(len, || single.next_u64());
            if kind == 1 {
                assert_eq!(filled(len, |out| bulk.fill_u64(out)), words);
            } else {
                let bytes: Vec<u8> = words.into_iter().flat_map(u64::to_le_bytes).collect();
                assert_eq!(filled(8 * len, |out| bulk.fill_bytes(out)), bytes);
            }
        }
    }
}

/// The only test that sets the cap, which is shared by the process.
#[test]
fn every_vector_path_gives_the_same_bits() {
    let outputs = vector::available().map(|path| {
        vector::set_cap(path);
        assert_eq!(vector::active(), path);
        crate::output_is_pinned();
        let (mut narrow, mut wide) = (Mt19937::new(3), Mt19937_64::new(3));
        let words = (
            filled(2001, |out| narrow.fill_u32(out)),
            filled(2001, |out| wide.fill_u64(out)),
        );
        (
            words,
            filled(2001, |out| narrow.fill_f64(out)),
            filled(2001, |out| wide.fill_f64(out)),
        )
    });
    let outputs: Vec<_> = outputs.collect();
    assert!(outputs.iter().all(|output| *output == outputs[0]));
    assert_eq!(vector::active(), vector::detected());
}

pub(crate) fn wide_fills_agree_with_single_draws() {
    let mut bulk = prng::Streams::new(1).wide(2);
    let mut single = bulk.clone();
    for len in (0..20).chain([1001]) {
        let (mut words, mut uniforms, mut bytes) = (vec![0; len], vec![0.0; len], vec![0; len]);
        bulk.fill_u64(&mut words);
        bulk.fill_f64(&mut uniforms);
        bulk.fill_bytes(&mut bytes);
        assert!(words.iter().all(|&word| word == single.next_u64()));
        assert!(uniforms.iter().all(|&value| value == single.uniform()));
        assert!((bytes.chunks(8)).all(|it| single.next_u64().to_le_bytes().starts_with(it)));
        assert_eq!(bulk, single);
    }
}
