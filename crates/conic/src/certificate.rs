//! What a proof of infeasibility says.

/// The proof that a problem is infeasible: a dual ray, as in Farkas's lemma.
#[derive(Clone, Debug)]
pub struct Certificate {
    names: Vec<String>,
}

impl Certificate {
    /// From the name of each constraint that the ray weighs.
    #[doc(hidden)]
    pub fn new<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let names: indexmap::IndexSet<&str> =
            names.into_iter().filter(|name| !name.is_empty()).collect();
        Self { names: names.into_iter().map(str::to_owned).collect() }
    }

    /// The names of constraints that cannot all hold. Fewer of them may already conflict.
    pub fn constraints(&self) -> &[String] {
        &self.names
    }
}

impl std::fmt::Display for Certificate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "conflicting constraints: {}", self.names.join(", "))
    }
}
