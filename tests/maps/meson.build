executable('inspect', 'inspect.c', dependencies: console_dep)
