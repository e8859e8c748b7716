//! Reads and formats Vorfeld grammars, and translates other tools' formats.
