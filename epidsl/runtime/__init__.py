"""What generated packages call: engines, solver methods, results and plots. It never imports the compiler."""
