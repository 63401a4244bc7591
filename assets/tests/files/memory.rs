//! Loading is tested under a cap on memory.

use test_support::memory::Capped;
pub use test_support::memory::peak_of;

#[global_allocator]
static ALLOCATOR: Capped = Capped;

#[test]
fn memory_is_measured_and_capped() {
    assert_eq!(peak_of(|| std::hint::black_box(vec![1_u8; 5000]).len()), (5000, 5000));
    let mut huge = Vec::<u8>::new();
    assert!(std::hint::black_box(&mut huge).try_reserve(Capped::CAP + 1).is_err());
}
