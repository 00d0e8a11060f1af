//! How a family's types are saved and loaded: as their fields, under a `family` that names the type.
//!
//! Each type goes by way of a JSON value, so that serde's code is compiled for it just once.
//! typetag compiles thirty methods for every type, which made a fifth of the crate's machine code.

use serde::de::{Deserialize, Deserializer, Error as _};
use serde::ser::{Error as _, Serialize, Serializer};
use serde_json::{Error, Value};

const KEY: &str = "family";

/// A type that `tagged!` has named.
pub trait Tagged {
    /// Its name, and its fields as a map.
    fn fields(&self) -> (&'static str, Result<Value, Error>);
}

/// Reads one named type as the trait `T`.
pub struct Loader<T: ?Sized> {
    /// What files call the type.
    pub name: &'static str,
    /// Builds it from its fields.
    pub load: fn(Value) -> Result<Box<T>, Error>,
}

/// Names a struct in saved models, and registers it for each trait that it is loaded as:
/// `tagged!("kirsch": Kirsch as Method, Scheme)`. The name and the fields are then part of the format.
macro_rules! tagged {
    ($name:literal: $type:ty as $($role:ident),+) => {
        impl $crate::models::tagging::Tagged for $type {
            fn fields(&self) -> (&'static str, serde_json::Result<serde_json::Value>) {
                ($name, serde_json::to_value(self))
            }
        }
        $(
            // A loader makes all its family's code reachable. The unit tests load no model, and
            // build in a quarter of the time without.
            #[cfg(not(test))]
            inventory::submit!($crate::models::tagging::Loader::<dyn $role> {
                name: $name,
                load: |fields| Ok(Box::new(serde_json::from_value::<$type>(fields)?)),
            });
        )+
    };
}

/// Lets a trait that requires `Tagged` be saved and loaded behind a pointer.
macro_rules! loaded_by_tag {
    ($role:ident) => {
        inventory::collect!($crate::models::tagging::Loader<dyn $role>);

        impl serde::Serialize for dyn $role {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                $crate::models::tagging::save(self, to)
            }
        }

        impl<'de> serde::Deserialize<'de> for Box<dyn $role> {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                $crate::models::tagging::load(from)
            }
        }
    };
}
pub(crate) use {loaded_by_tag, tagged};

/// Writes the name, and then the fields.
pub fn save<S: Serializer>(tagged: &dyn Tagged, to: S) -> Result<S::Ok, S::Error> {
    let (name, fields) = tagged.fields();
    let Value::Object(mut fields) = fields.map_err(S::Error::custom)? else {
        return Err(S::Error::custom(format!("\"{name}\" has no named fields")));
    };
    fields.shift_insert(0, KEY.to_string(), name.into());
    fields.serialize(to)
}

/// Reads what `save` wrote.
pub fn load<'de, T: ?Sized, D: Deserializer<'de>>(from: D) -> Result<Box<T>, D::Error>
where
    Loader<T>: inventory::Collect,
{
    let mut fields = serde_json::Map::deserialize(from)?;
    let Some(Value::String(name)) = fields.shift_remove(KEY) else {
        return Err(D::Error::missing_field(KEY));
    };
    match inventory::iter::<Loader<T>>().find(|loader| loader.name == name) {
        Some(loader) => (loader.load)(Value::Object(fields))
            .map_err(|error| D::Error::custom(format!("{error}, in the \"{name}\" "))),
        None => Err(D::Error::unknown_variant(&name, &[])),
    }
}
