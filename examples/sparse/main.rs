//! A dense dot product splits into a sparse one.

mod product;

use product::dot;

fn main() {
    let mut weights = vec![0.0; 10_000];
    weights[3] = 0.5;
    weights[4_000] = -2.0;
    weights[9_999] = 1.25;

    let sparse = dot::stage1(&weights);
    println!("{} weights leave this boundary: {sparse:?}", weights.len());
    for step in [1.0, 0.5] {
        let xs: Vec<f64> = (0..10_000).map(|i| f64::from(i) * step).collect();
        println!("stage 2 gives {}, unsplit {}", sparse.stage2(&xs), dot(&weights, &xs));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_result_is_the_dense_product() {
        let sparse = dot::stage1(&[0.0, 2.0, 0.0, -1.0]);
        assert_eq!(sparse.stage2(&[9.0, 3.0, 9.0, 0.5]), 5.5);
        assert_eq!(dot::stage1(&[]).stage2(&[]), 0.0);
    }

    #[test]
    fn zero_weights_leave_nothing_in_the_boundary() {
        let mut padded = vec![0.0; 1000];
        padded[0] = 3.0;
        assert_eq!(dot::stage1(&padded), dot::stage1(&[3.0]));
    }
}
