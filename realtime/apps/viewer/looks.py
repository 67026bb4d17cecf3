"""The panel's rows for a call's named looks."""

from functools import partial

from slimgui import imgui

from realtime.apps.call.session import CallSession
from realtime.apps.viewer.form import Form, columns

_LONGEST_NAME = 40
_FOCUS_DRAWS = 3  # from asking ImGui to focus a field until it takes text


class LookRows:
    def __init__(self, session: CallSession, form: Form) -> None:
        self._session, self._form = session, form
        self.name: str | None = None  # while one is being typed
        self._draws_until_focus = 0

    @property
    def is_focusing(self) -> bool:
        return self.name is not None and self._draws_until_focus > 0

    def draw(self) -> None:
        session, look = self._session, self._session.look
        current = next((name for name, each in session.looks.items() if each == look), None)
        if session.looks:
            for chosen in self._form.choice("looks", current or "Your looks", session.looks):
                self._form.attempt(partial(session.use_look, chosen))
        if self.name is not None:
            self._ask_for_name(self.name)
            self._draws_until_focus -= self._draws_until_focus > 0
        elif imgui.button(f"{'Forget' if current else 'Save'} this look###look", next(columns(1))):
            if current:
                session.forget_look(current)
            else:
                self.name, self._draws_until_focus = "", _FOCUS_DRAWS

    def _ask_for_name(self, typed: str) -> None:
        if self._draws_until_focus == _FOCUS_DRAWS:
            imgui.set_keyboard_focus_here()
        imgui.set_next_item_width(-1)
        with self._form.font_of(typed):
            _, self.name = imgui.input_text_with_hint("##name", "Type a name, and press Enter", typed)
        if imgui.is_item_deactivated():
            if name := self.name.strip()[:_LONGEST_NAME]:
                self._session.keep_look(name)
            self.name = None
