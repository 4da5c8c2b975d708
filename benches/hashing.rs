//! SHA-512 of four messages in lanes, beside `sha2` and BLAKE3 on the same four in turn.

use std::hint::black_box;

use archive::internals::digest::{Kernel, Lanes};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use sha2::Digest;

fn hashing(criterion: &mut Criterion) {
    for (name, length) in [("2KiB", 2 << 10), ("256KiB", 256 << 10)] {
        let messages = [1u8, 2, 3, 4].map(|byte| vec![byte; length]);
        let mut group = criterion.benchmark_group(format!("hashing/{name}"));
        group.throughput(Throughput::Bytes((messages.len() * length) as u64));
        for kernel in Kernel::available() {
            let mut lanes = Lanes::new(kernel);
            group.bench_function(format!("sha512-lanes-{}", kernel.name()), |bencher| {
                bencher.iter(|| {
                    for (lane, message) in lanes.lanes.iter_mut().zip(black_box(&messages)) {
                        lane.extend(length).copy_from_slice(message);
                        lane.close();
                    }
                    lanes.advance();
                    lanes.lanes.each_mut().map(|lane| lane.take_digest().expect("equal lengths"))
                });
            });
        }
        group.bench_function("sha512-sha2", |bencher| {
            bencher.iter(|| black_box(&messages).each_ref().map(sha2::Sha512::digest));
        });
        group.bench_function("blake3", |bencher| {
            bencher.iter(|| black_box(&messages).each_ref().map(|message| blake3::hash(message)));
        });
        group.finish();
    }
}

criterion_group!(benches, hashing);
criterion_main!(benches);
