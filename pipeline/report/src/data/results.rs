//! An experiment's datasets, read when they are first needed.

use std::cell::{OnceCell, RefCell};

use effcap_engine::base::{Column, Result, Role};
use effcap_engine::dataset::{Table, View};
use effcap_engine::manifest::Manifest;
use effcap_engine::project::{Built, ExperimentResults};

use crate::spec::{Page, Selection};

#[derive(Debug)]
pub(crate) struct PageData<'a> {
    pub manifest: &'a Manifest,
    pub page: &'a Page,
    /// One for each stage.
    pub built: &'a [Built],
    views: Vec<OnceCell<View>>,
    warnings: RefCell<Vec<String>>,
    notes: RefCell<Vec<String>>,
}

impl<'a> PageData<'a> {
    pub fn new(results: &'a ExperimentResults<Page>) -> Self {
        let data = Self {
            manifest: &results.experiment.manifest,
            page: &results.experiment.page,
            built: &results.built,
            views: vec![OnceCell::new(); results.built.len()],
            warnings: RefCell::default(),
            notes: RefCell::default(),
        };
        data.page.notes.iter().for_each(|note| data.note(note));
        data
    }

    fn add_once(&self, messages: &RefCell<Vec<String>>, message: &str) {
        let message = format!("{}: {message}", self.manifest.name);
        if !messages.borrow().contains(&message) {
            messages.borrow_mut().push(message);
        }
    }

    /// For what the page asks for and the datasets cannot give.
    pub fn warn(&self, message: &str) {
        self.add_once(&self.warnings, message);
    }

    /// For what the page shows only in part.
    pub fn note(&self, message: &str) {
        self.add_once(&self.notes, message);
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.borrow().clone()
    }

    pub fn notes(&self) -> Vec<String> {
        self.notes.borrow().clone()
    }

    /// Where below `reports/` the figure or the table of this name goes.
    pub fn file_path(&self, name: &str, extension: &str) -> String {
        format!("figures/{}.{name}.{extension}", self.manifest.name)
    }

    /// All the rows of a stage.
    pub fn view(&self, stage: usize) -> Result<&View> {
        if let Some(view) = self.views[stage].get() {
            return Ok(view);
        }
        let view = self.built[stage].dataset.view()?;
        Ok(self.views[stage].get_or_init(|| view))
    }

    /// The selected rows, with their parameters and with these of their results.
    pub fn select<'c>(
        &self,
        selection: &Selection,
        shown: impl IntoIterator<Item = &'c Column>,
    ) -> Result<Table> {
        let view = self.view(selection.stage)?.filter(&selection.filter)?;
        let parameters = view.columns().iter().filter(|column| column.role != Role::Result);
        let mut wanted = view.with_companions(parameters.chain(selection.filter.columns()));
        wanted.extend(view.with_companions(shown));
        view.load(&wanted)
    }
}
