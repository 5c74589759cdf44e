"""Every word that the practice boxes say. A name in braces is filled in."""

WORDS = {
    # The section
    "introduction": (
        "These tasks are those of the assignment, with other numbers. Each is marked here, as the "
        "grader would mark it. It counts as solved once you get it right without having opened "
        "the solution for those numbers."
    ),
    "notebook_only": "Only the assignment's notebook can take the programs and the written answer:",
    "title": "Task {number}: {title}",
    # A box
    "numbers": "Numbers {number} of {all}",
    "solved": "Solved",
    "your_answer": "Your answer",
    "entry": "entry {number}",
    "choose": "Choose…",
    "check": "Check",
    "solution": "Worked solution",
    "answer": "Answer:",
    "new_numbers": "New numbers",
    "help_number": "Give at least {digits} significant digits, as in 0.9048, 0,9048 or 9.048e-1. "
    "A fraction, or arithmetic, will do too.",
    "help_probability": "Give at least {digits} significant digits, after any leading nines. "
    "A fraction or a percentage with its % will do too.",
    "help_formula": "A formula in {symbols}, which need not be tidied. Use + - * / ^ and "
    "brackets, and exp, ln, sqrt, gamma or binomial. Here log means ln.",
    "help_model": "The components are {names}. Join them with series(…), parallel(…), "
    "k_out_of_n(k, …), consecutive(k, …, kind=F) or kind=G, from_paths({…}, {…}) or "
    "from_cuts({…}, {…}). These may be nested, and a name may be repeated.",
    "help_sets": "Put each set in brackets of any shape, in any order, as in {1, 2}, {3}.",
    "help_subset": "Tick all that belong.",
    "help_ranking": "Choose one for each place.",
    # Reading what was typed
    "read_as": "Read as",
    "none": "none",
    "stuck": "It cannot be read from “{rest}” on.",
    "too_deep": "It has too many brackets inside each other.",
    "unfinished": "It ends too soon.",
    "missing": "A “{sign}” is missing at the end.",
    "thousands": "A number has one point or comma at most. Leave out those between thousands.",
    "not_a_number": "“{name}” is no part of a number. Leave out any unit.",
    "undefined": "That has no value: it divides by zero, is too large, or is not a real number.",
    "strange_symbol": "The formula may use {symbols}, but not '{name}'.",
    "needs_brackets": "Put brackets after {name}, as in {name}(…).",
    "sets": "Put each set in braces, as in {1, 2}, {3}.",
    "strange_component": "The components are {names}; there is no '{name}'.",
    "strange_function": "There is no “{name}”. Use {functions}.",
    "bare_group": "Say how the parts in a pair of brackets are joined, as in series(…).",
    "no_parts": "A pair of brackets has no components in it.",
    "count_first": "Give k first, as a whole number from 1 to {most}.",
    "kind": "End consecutive(…) with kind=F, if k failed neighbours stop it, or with kind=G, if k "
    "good neighbours keep it working.",
    "as_decimals": "The point or comma in {typed} was read as marking the decimals. Write "
    "thousands with no mark between them.",
    "formula_misread": "Is it read as you meant? A whole exponent or denominator needs brackets.",
    "formula_undefined": "As it is read, your formula has no real value at some points.",
    "strange_name": "Is “{name}” as the task names it? Put a comma between the names in a set.",
    # Verdicts. From "mistake" on, these are the grader's own words.
    "blank": "There is no answer yet.",
    "unreadable": "Not marked.",
    "right": "Right.",
    "partly right": "Partly right.",
    "wrong": "Wrong.",
    "after_solution": "You have seen this solution, so take new numbers to make it count.",
    "mistake": "This looks like “{mistake}”.",
    "not_a_probability": "A probability lies between 0 and 1; write 90 % as 0.9.",
    "close": "It is close: keep more digits, in the steps on the way too.",
    "near_one": "Near 1 it is the last digits that matter: 1 minus your answer must be right too.",
    "close_formula": "It is close. If you rounded a constant, write it exactly.",
    "hopeful": "Your model is too hopeful: it works in states in which the real system fails.",
    "gloomy": "Your model is too gloomy: it fails in states in which the real system works.",
    "redraw": "Draw your model, and hold its minimal cuts against the story.",
    "more_sets": "Every set that you list belongs, but there are more.",
    "wrong_sets": "Of your {all} sets, {wrong} should not be there.",
    "each_name": "List every name exactly once.",
    "no_entry": "There is no entry for {names}.",
    "look_again": "Look again at {names}.",
    "detail": "For {name}: {detail}",
    # Progress
    "total": "You have solved {solved} of {all} practice tasks.",
    "count": "{solved} of {all}",
    "go_on": "Go on with the next.",
    "save": "Save to a file",
    "load": "Load from a file",
    "loaded": "The progress in {file} was added to yours.",
    "clear": "Start again",
    "clear_question": "Forget all your progress in this browser?",
    "cleared": "Your progress was cleared.",
    "progress_newer": "The saved progress is from a newer edition of this book.",
    "progress_unreadable": "The saved progress cannot be read: it is damaged, or not this book's.",
    "no_storage": "This browser does not let the book store anything.",
    "not_kept": "What you do now is not kept.",
}
