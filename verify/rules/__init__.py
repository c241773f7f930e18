"""The three rules of docs/rules.md behind one interface, `rule.Rule`. `choosing` picks one."""
