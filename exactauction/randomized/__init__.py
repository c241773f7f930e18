"""The mechanism that is truthful in expectation: section 4 of the paper."""
