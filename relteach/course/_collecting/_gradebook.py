"""Remembering the class, in the course and in nbgrader's gradebook."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from nbgrader.api import Student

from relteach.course._collecting._matching import name_key
from relteach.course._collecting._names import same_key, without_markup
from relteach.course._directory import Course
from relteach.course._people import Person, read_people, write_people


def updated(old: Iterable[Person], new: list[Person], with_work: list[str]) -> list[Person]:
    """The new roster, and those of the old who are not on it but have handed in work."""
    old = list(old)
    spelling = {same_key(x): x for x in (*(person.id for person in old), *with_work)}
    before = {person.id: person for person in old}
    people = []
    for person in new:
        person = replace(person, id=spelling.get(same_key(person.id), person.id))
        # A plain list after Canvas's own must not lose what the upload of grades needs.
        known = before.get(person.id, person)
        if person.name and known.name and name_key(person.name) != name_key(known.name):
            known = person  # the id may have been someone else's by mistake
        kept = ("name", "email", "canvas_id", "sis_user_id", "sis_login_id", "section", "username")
        people.append(replace(person, **{x: getattr(person, x) or getattr(known, x) for x in kept}))
    ids = {same_key(x) for person in people for x in (person.id, *person.other_ids)}
    accounts = {x for person in people for x in (person.email, person.canvas_id) if x}
    return people + [
        replace(person, has_left=True)
        for person in old
        if person.id in with_work
        and same_key(person.id) not in ids
        and accounts.isdisjoint([person.email, person.canvas_id])
    ]


def remember(course: Course, gradebook: Any, people: list[Person]) -> None:
    with_work, before = set(course.students()), read_people(course)
    kept = {x.id: x for x in people if x.id in with_work or not x.has_left}
    # The gradebook first: the old roster must last until its people have been struck off.
    strike_off(gradebook, before.keys() - kept.keys() - with_work)
    _enrol(gradebook, kept.values())
    if kept != before:
        write_people(course, kept.values())


def _enrol(gradebook: Any, people: Iterable[Person]) -> None:
    """Whoever is in the gradebook and hands in nothing shows as missing."""
    students = {student.id: student for student in gradebook.students}
    for person in people:
        if person.id not in students:
            students[person.id] = Student(id=person.id)
            gradebook.db.add(students[person.id])
        last, _, first = person.name.partition(", ")
        if person.first_name and person.last_name:
            first, last = person.first_name, person.last_name
        student = students[person.id]
        if last:
            student.first_name, student.last_name = without_markup(first), without_markup(last)
        if person.email:
            student.email = without_markup(person.email)
    gradebook.db.commit()


def strike_off(gradebook: Any, ids: set[str]) -> None:
    """Remove these students, but none who has marks."""
    for student in gradebook.students:
        if student.id in ids and not student.submissions:
            gradebook.db.delete(student)
    gradebook.db.commit()
