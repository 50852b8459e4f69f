"""What only programs and notebooks of earlier releases need. README.md describes it."""
