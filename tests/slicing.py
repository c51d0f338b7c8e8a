"""The parts of a notebook that another part needs, so that a check on one cell does not pay for a whole lesson."""

import ast
from functools import cache

from qaplab.classroom.marking.notebooks import read_notebook


class Program:
    """A notebook's statements, and for each the earlier ones whose results it uses."""

    def __init__(self, path):
        notebook = read_notebook(path)
        assert notebook.faults == []
        self.statements, self.needs, binder = notebook.statements, [], {}
        for k, statement in enumerate(self.statements):
            names = list(statement.uses)
            for name in names:  # a function looks its names up when it is called
                if name in binder and self._defers(binder[name]):
                    names += self.statements[binder[name]].uses - set(names)
            self.needs.append({name: binder[name] for name in sorted(names) if name in binder})
            binder |= dict.fromkeys(statement.binds, k)
        self.fingerprint = cache(self._fingerprint)

    def _defers(self, k):
        return any(word in self.statements[k].form for word in ("def ", "lambda"))

    def _fingerprint(self, k):
        """The same for two statements only if they run the same code on the same values."""
        return hash((self.statements[k].form, *((name, self._origin(name, j)) for name, j in self.needs[k].items())))

    def _origin(self, name, k):
        match ast.parse(self.statements[k].form).body[0]:
            case ast.ImportFrom(module=module, names=names):  # whatever else that line imports
                return module, next(alias.name for alias in names if name == (alias.asname or alias.name))
        return self.fingerprint(k)

    def with_needs(self, chosen, whole_cells=False):
        """The numbers of these statements, and of all that they need, in order."""
        found = list(chosen)
        for k in found:
            beside = (j for j, other in enumerate(self.statements) if other.cell == self.statements[k].cell)
            found += {*self.needs[k].values(), *(beside if whole_cells else ())} - set(found)
        return sorted(found)

    def cells_for(self, text):
        """The places, from 0, of the cells that have this text, and of those that they need."""
        chosen = [k for k, statement in enumerate(self.statements) if text in statement.source]
        return sorted({self.statements[k].cell - 1 for k in self.with_needs(chosen, whole_cells=True)})
