distribution: {theta: 0.05}
cascade: {alphas: [1.3, 2.2, 0.7, 4.0, 1.0], beta: 0.9, k: 1.6}
tables: {alphas: [0.5, 10.0], betas: [2.0], k: 1.0}
