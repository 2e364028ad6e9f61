#[derive(Default)]
pub struct Parcel(crate::Weight);

impl Parcel {
    pub fn weight(&self) -> crate::Weight {
        self.0
    }
}
