"""The lecturer's kit: a deck of slides and a quiz for each lesson."""
