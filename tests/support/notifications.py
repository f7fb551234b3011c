"""A notification daemon and a screen saver, which print what they are asked."""

import json

from gi.repository import Gio, GLib

SERVICES = {
    "org.freedesktop.Notifications": {
        "Notify": (["s", "u", "s", "s", "s", "as", "a{sv}", "i"], True),
        "CloseNotification": (["u"], False)},
    "org.freedesktop.ScreenSaver": {"Inhibit": (["s", "s"], True)},
}


def on_call(bus, sender, path, interface, method, parameters, invocation):
    if method == "Notify":
        _, replaces, _, title, body, _, hints, _ = parameters.unpack()
        print(json.dumps({"title": title, "body": body, "urgency": hints["urgency"],
                          "replaces": replaces}), flush=True)
    elif method == "Inhibit":
        print(json.dumps({"inhibit": parameters.unpack()[1]}), flush=True)
    invocation.return_value(GLib.Variant("(u)", [1]) if SERVICES[interface][method][1] else None)


def serve(bus, name):
    methods = "".join(
        f'<method name="{method}">' + "".join(f'<arg type="{kind}"/>' for kind in arguments)
        + '<arg type="u" direction="out"/>' * returns_id + "</method>"
        for method, (arguments, returns_id) in SERVICES[name].items())
    node = Gio.DBusNodeInfo.new_for_xml(
        f'<node><interface name="{name}">{methods}</interface></node>')
    bus.register_object("/" + name.replace(".", "/"), node.interfaces[0], on_call)


def on_owned(bus, name):
    awaited.remove(name)
    if not awaited:
        print("ready", flush=True)


awaited = set(SERVICES)
for service in SERVICES:
    Gio.bus_own_name(Gio.BusType.SESSION, service, 0, serve, on_owned, None)
GLib.MainLoop().run()
