//! Where code is being written, which decides how it names other items.

use proc_macro2::TokenStream;
use quote::quote;

use crate::name::ident;
use crate::plan::Plan;
use crate::units::UnitId;

/// Where the code goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    /// One module in a crate that depends on `wahook`.
    Inline { schemars: bool },
    /// Files under `crate::providers`, in a crate that depends on the runtime.
    Tree,
}

/// The unit whose code is being written.
#[derive(Clone, Copy)]
pub(super) struct Site<'p> {
    pub(super) plan: &'p Plan,
    pub(super) layout: Layout,
    pub(super) unit: UnitId,
}

impl Site<'_> {
    /// The path to the item `name` of `unit`, as seen from a module that has its own unit's such items in scope.
    pub(super) fn path(&self, unit: UnitId, submodule: Option<&str>, name: &str) -> TokenStream {
        let (name, submodule) = (ident(name), submodule.map(ident).into_iter());
        if unit == self.unit {
            return quote!(#name);
        }
        let module = ident(&self.plan.units[unit].module());
        quote!(#module::#(#submodule::)*#name)
    }
}
