"""Questions about whole developments: how two differ, and what a theorem rests on."""
