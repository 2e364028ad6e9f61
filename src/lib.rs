//! Split one function into a stage that prepares and a stage that runs.
