notebook: 31_your_algorithm.ipynb
parameters: {quick: true, workers: 1}
grid: {scale: [0.4]}
