//! How a family's types are named in saved models.
//!
//! Registering a type for loading makes all its family's code reachable. The unit tests load no
//! model, so theirs is a build that only saves, and takes a quarter of the time.

#[cfg(not(test))]
pub use typetag::serde as tagged;
#[cfg(test)]
pub use typetag::serialize as tagged;

/// Stands beside each `tagged` trait, for the unit tests to compile.
macro_rules! loaded_by_tag {
    ($name:ident) => {
        #[cfg(test)]
        impl<'de> serde::Deserialize<'de> for Box<dyn $name> {
            fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
                Err(serde::de::Error::custom("test loading in tests/product"))
            }
        }
    };
}
pub(crate) use loaded_by_tag;
