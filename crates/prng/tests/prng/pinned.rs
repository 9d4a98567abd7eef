//! Output that no release may change. The `no_std` proof compiles this file too.

use prng::rand_core::{Rng, SeedableRng};
use prng::{Lcg, Lecuyer, MotherOfAll, Mt19937, Mt19937_64, Mwc, Streams};

/// A hash of a sequence of words, to which every bit of every word matters.
fn digest(mut rng: impl Rng) -> u64 {
    let mut bytes = [0; 6001];
    rng.fill_bytes(&mut bytes);
    let words = bytes
        .into_iter()
        .map(u64::from)
        .chain([rng.next_u32().into(), rng.next_u64()]);
    words.fold(0, |hash, word| {
        (hash ^ word).wrapping_mul(0x100_0000_01b3).rotate_left(29)
    })
}

/// Calls `compare` with the name, the digest and the pinned digest of each case.
pub(crate) fn check(compare: &mut dyn FnMut(&str, u64, u64)) {
    compare(
        "stream",
        digest(Streams::new(42).get(7)),
        0x9b1882cb89853d86,
    );
    compare("wide", digest(Streams::new(42).wide(7)), 0x003477b4d88a3a7d);
    compare("mt", digest(Mt19937::new(1)), 0xfb9194029bb782ac);
    compare(
        "mt from u64",
        digest(Mt19937::seed_from_u64(1)),
        0x538a38997b6670b8,
    );
    compare(
        "mt64",
        digest(Mt19937_64::from_seed([1; 32])),
        0x143a4ba0657b01cc,
    );
    compare("visual c++", digest(Lcg::visual_cpp(1)), 0x8cd150812e266f12);
    compare(
        "minstd",
        digest(Lcg::minstd(1).unwrap()),
        0xd6f2f116dbcd0faa,
    );
    compare("randu", digest(Lcg::randu(1).unwrap()), 0x8eb3dadcd67896e2);
    compare("lecuyer", digest(Lecuyer::new(1)), 0xdcf70d90e8e211ff);
    compare("mother", digest(MotherOfAll::new(1)), 0x8f080adf2b9aff56);
    let decimal = Mwc::new(10, [7, 7, 0], [9, 2, 1], 13).unwrap();
    compare("decimal", digest(decimal), 0x98c7a9d96f99dfd1);

    let mut jumped = Mt19937::new(1);
    jumped.jump(1 << 40);
    compare("jumped", digest(jumped), 0x2d6da7cc9855b2f3);

    let mut rng = Streams::new(1).get(2);
    let mut order = [0, 1, 2, 3, 4, 5, 6, 7];
    rng.shuffle(&mut order);
    compare("shuffle", u64::from_le_bytes(order), 0x0600050201030704);
    compare("below", rng.below(3 << 62), 0x5a4a4858361e1649);
    compare("uniform", rng.uniform().to_bits(), 0x3fec4de1a4588862);
}
