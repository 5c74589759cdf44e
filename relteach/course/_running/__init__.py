"""Running a student's cells, contained. Three processes take part:

- The grader. Its `_kernel.Kernel` sends cells over a `_channel`, and trusts nothing that returns.
- The `_keeper`, which the grader's `_host.Host` starts. It runs no student's code. It starts
  each kernel in a `_sandbox`, holds it to its `_limits` by a `_watch`, and clears up after it.
- The kernel itself, an ordinary IPython kernel that `_inside` sets up.
"""
