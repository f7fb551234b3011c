"""A notification daemon that prints what it is asked to show."""

import json

from gi.repository import Gio, GLib

NAME = "org.freedesktop.Notifications"
INTERFACE = Gio.DBusNodeInfo.new_for_xml(
    f'<node><interface name="{NAME}"><method name="Notify">'
    + "".join(f'<arg type="{kind}"/>' for kind in ["s", "u", "s", "s", "s", "as", "a{sv}", "i"])
    + '<arg type="u" direction="out"/></method>'
    '<method name="CloseNotification"><arg type="u"/></method></interface></node>').interfaces[0]


def on_call(bus, sender, path, interface, method, parameters, invocation):
    if method == "Notify":
        title, body, _, hints = parameters.unpack()[3:7]
        print(json.dumps({"title": title, "body": body, "urgency": hints["urgency"]}), flush=True)
    invocation.return_value(GLib.Variant("(u)", [1]) if method == "Notify" else None)


Gio.bus_own_name(
    Gio.BusType.SESSION, NAME, 0,
    lambda bus, name: bus.register_object("/org/freedesktop/Notifications", INTERFACE, on_call),
    lambda bus, name: print("ready", flush=True), None)
GLib.MainLoop().run()
