"""The outcome of an auction under each rule of docs/rules.md. `verify.rules` judges anybody's."""
