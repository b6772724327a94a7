//! Values that a spec can write in two shapes.
//!
//! Serde's untagged enums try each variant and report that none matched. These choose by the
//! value's shape, so a fault inside keeps its own message and line.

use std::marker::PhantomData;

use schemars::JsonSchema;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// Newtype names that ask a node to visit a list, or a map, as such and anything else as a newtype.
pub(super) const IF_LIST: &str = "$if-list";
pub(super) const IF_MAP: &str = "$if-map";

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(super) enum OneOrMany<T> {
    One(T),
    Many(Vec<T>),
}

impl<T> OneOrMany<T> {
    pub(super) fn as_slice(&self) -> &[T] {
        match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Many(many) => many,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(super) enum Either<P, M> {
    Plain(P),
    Map(M),
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for OneOrMany<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match deserializer.deserialize_newtype_struct(IF_LIST, ByShape(PhantomData))? {
            Either::Plain(one) => Self::One(one),
            Either::Map(many) => Self::Many(many),
        })
    }
}

impl<'de, P: Deserialize<'de>, M: Deserialize<'de>> Deserialize<'de> for Either<P, M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(IF_MAP, ByShape(PhantomData))
    }
}

/// Reads the shape that was asked for as `M`, and any other as `P`.
struct ByShape<P, M>(PhantomData<(P, M)>);

impl<'de, P: Deserialize<'de>, M: Deserialize<'de>> Visitor<'de> for ByShape<P, M> {
    type Value = Either<P, M>;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a value")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, other: D) -> Result<Self::Value, D::Error> {
        P::deserialize(other).map(Either::Plain)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
        M::deserialize(SeqAccessDeserializer::new(items)).map(Either::Map)
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<Self::Value, A::Error> {
        M::deserialize(MapAccessDeserializer::new(entries)).map(Either::Map)
    }
}
