
from relteach.tasks import *

class Total(Task):
    name, title, points, skill = "total", "Add", 2, "compute"
    concepts = ("9.2",)
    statement, kind = "Add {{ a }} and {{ b }}.", Number()

    def draw(self, draw):
        return Given(a=draw.integer(100, 999), b=draw.integer(10, 99))

    def solve(self, given):
        return given.a + given.b

    @mistake("subtracting", "Add them.")
    def subtracted(self, given):
        return given.a - given.b

class Double(Task):
    name, title, points, skill = "double", "Double", 3, "program"
    statement = "Double a number."
    kind = Function(lambda given, draw: [(draw.integer(10**6, 10**7),) for _ in range(3)], Number())

    def solve(self, given):
        return lambda x: 2 * x

class Powers(Task):
    name, title, points, skill = "powers", "Powers", 4, "compute"
    statement, kind = "Square and cube {{ x }}.", Each(Number())

    def draw(self, draw):
        return Given(x=draw.integer(2, 999))

    def solve(self, given):
        return [given.x**2, given.x**3]

class Why(Written):
    name, title, points, statement, rubric = "why", "Explain", 1, "Why?", {"Says why.": 1}

assignment = Assignment("T1", "Tiny", [Total, Double, Powers, Why])
