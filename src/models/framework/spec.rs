//! What to fit.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Method;

/// A model family with its options, ready to be fitted.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Spec {
    name: Option<String>,
    method: Arc<dyn Method>,
}

impl Spec {
    pub(crate) fn new(method: impl Method + 'static) -> Self {
        Self { name: None, method: Arc::new(method) }
    }

    /// The same spec under the user's own label, if there is one.
    pub(crate) fn named(self, name: Option<String>) -> Self {
        Self { name, ..self }
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub(crate) fn method(&self) -> &dyn Method {
        &*self.method
    }

    /// Whether it fits all sites together.
    pub(crate) fn is_joint(&self) -> bool {
        self.method.is_joint()
    }

    /// What tables call it.
    pub fn label(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.method.label())
    }
}
