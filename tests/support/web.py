"""The operator's web services on loopback: nginx, glewlwyd, and a provider that can misbehave."""

import base64
import hashlib
import http.server
import itertools
import json
import os
import socket
import sqlite3
import ssl
import threading
import time
import urllib.error
import urllib.parse
import urllib.request
from contextlib import closing
from pathlib import Path

from support.bodies import DESK, uri
from support.programs import TESTS, Process
from support.sip import free_port, token
from support.waiting import DEADLINE, Inbox, eventually

UNPACKED = TESTS.parent / "_build-servers"
USR = UNPACKED / "usr" if UNPACKED.exists() else Path("/usr")
CLIENT = "tocsin"
SCOPES = ["3gpp:mc:ptt_service", "3gpp:mc:ptt_config_management_service",
          "3gpp:mc:ptt_group_management_service"]
PROFILE = f"org.3gpp.mcptt.user-profile/users/{DESK}/mcptt-user-profile-1.xml"
SERVICE = "org.3gpp.mcptt.service-config/global/service-config.xml"
GROUPS = "org.openmobilealliance.groups/global/byGroupID/"


def query_of(url):
    return dict(urllib.parse.parse_qsl(urllib.parse.urlsplit(url).query))


class Browser:
    """It keeps cookies, follows redirects, and knows no proxy."""

    def __init__(self, authority):
        self.opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(),
            urllib.request.HTTPSHandler(context=ssl.create_default_context(cafile=authority.file)))

    def open(self, url, data=None, method=None):
        """The status and text of the last page."""
        request = urllib.request.Request(url, data and json.dumps(data).encode(),
                                         {"Content-Type": "application/json"}, method=method)
        try:
            page = self.opener.open(request, timeout=DEADLINE)
        except urllib.error.HTTPError as refusal:
            page = refusal
        with page:
            return page.status, page.read().decode()

    def call(self, *request):
        status, text = self.open(*request)
        assert status == 200, (request, status, text)
        return text


class Daemon(Process):
    def __init__(self, site, port, *command):
        """Waits for the port, unless that is None."""
        super().__init__(*command, env={"G_DEBUG": ""})
        site.own(self)

        def listens():
            assert self.popen.poll() is None, (self.log.seen, self.output.seen)
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0
        eventually(lambda: port is None or listens(), f"start of {command[0]}")

    close = Process.kill


class Documents:
    """nginx as the CMS and the GMS of desk1."""

    def __init__(self, site, certificate):
        self.site, self.certificate, self.port = site, certificate, free_port()
        self.root = f"https://localhost:{self.port}/xcap"
        self.times = itertools.count(1_700_000_000)
        self.requests = self.daemon = None
        self.put(PROFILE, site.profile("desk1"))
        for group in "north", "south":
            self.put(GROUPS + uri(group), site.group(group))

    def put(self, name, content):
        """nginx makes its ETags of the size and the second, so each version gets its own second."""
        new = self.site.write("www/new", content.read_bytes() if isinstance(content, Path)
                              else content)
        os.utime(new, (next(self.times),) * 2)
        path = self.site.folder / "www/xcap" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        new.replace(path)

    def start(self, rules="", certificate=None, namespace=None):
        self.stop()
        certificate = certificate or self.certificate
        folders = "".join(f"{use}_temp_path .;"
                          for use in ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"])
        config = self.site.write("www/nginx.conf", f"""
            daemon off; master_process off; user root; pid nginx.pid; events {{}}
            http {{
                {folders}
                log_format json escape=json '{{"status": $status, "uri": "$request_uri", '
                    '"etag": "$http_if_none_match", "authorization": "$http_authorization"}}';
                access_log /dev/stdout json;
                server {{
                    listen 127.0.0.1:{self.port} ssl;
                    ssl_certificate {certificate}; ssl_certificate_key {certificate};
                    root .;
                    {rules}
                }}
            }}""")
        place = [None, *namespace.prefix] if namespace else [self.port]
        self.daemon = Daemon(self.site, *place, USR / "sbin/nginx", "-e", "stderr",
                             "-p", config.parent, "-c", config)
        self.requests = self.daemon.output
        return self

    def stop(self):
        if self.daemon:
            self.daemon.close()

    def served(self, status, part="user-profile"):
        def matches(line):
            return json.loads(line)["status"] == status and part in json.loads(line)["uri"]
        return json.loads(self.requests.take(matches, f"{status} for {part}"))

    def section(self, **keys):
        return {"documents": {"cms_root": self.root, "gms_root": self.root, "refresh": 1} | keys}


class Glewlwyd:
    """A real provider, on which desk1 has an account."""

    def __init__(self, site, authority, certificate):
        port, self.redirect_uri = free_port(), f"http://127.0.0.1:{free_port()}/back"
        self.api = f"https://localhost:{port}/api"
        self.issuer, self.authority = self.api + "/oidc", authority
        self.userinfo = f"https://127.0.0.1:{port}/api/oidc/userinfo"

        database = site.write("glewlwyd/database", "")
        with closing(sqlite3.connect(database)) as connection:
            connection.executescript("PRAGMA synchronous=OFF; PRAGMA journal_mode=WAL;" + (
                USR / "share/dbconfig-common/data/glewlwyd/install/sqlite3").read_text())
        modules = USR / "lib/glewlwyd"
        config = site.write("glewlwyd/config", f"""
            port={port} bind_address="127.0.0.1" external_url="https://localhost:{port}"
            api_prefix="api" login_url="login.html" log_mode="console" log_level="WARNING"
            cookie_secure=1 admin_scope="g_admin" profile_scope="g_profile" hash_algorithm="SHA512"
            user_module_path="{modules}/user" client_module_path="{modules}/client"
            user_auth_scheme_module_path="{modules}/scheme" plugin_module_path="{modules}/plugin"
            use_secure_connection=true secure_connection_key_file="{certificate}"
            secure_connection_pem_file="{certificate}"
            database={{ type="sqlite3" path="{database}" }}""")
        self.daemon = Daemon(site, port, USR / "bin/glewlwyd", f"--config-file={config}")
        self.set_up()

    def set_up(self):
        admin = self.admin = Browser(self.authority)
        admin.call(f"{self.api}/auth/", {"username": "admin", "password": "password"})
        for scope in SCOPES:
            admin.call(f"{self.api}/scope/", {"name": scope, "password_required": True})
        admin.call(f"{self.api}/user/", {"username": "desk1", "password": "secret", "name": DESK,
                                         "scope": ["openid", "g_profile", *SCOPES]})
        admin.call(f"{self.api}/client/", {
            "client_id": CLIENT, "confidential": False, "redirect_uri": [self.redirect_uri],
            "authorization_type": ["code", "refresh_token"]})
        admin.call(f"{self.api}/mod/plugin/", self.plugin(600))

    def set_lifetime(self, seconds):
        self.admin.call(f"{self.api}/mod/plugin/oidc", self.plugin(seconds), "PUT")
        self.admin.call(f"{self.api}/mod/plugin/oidc/reset", None, "PUT")

    def plugin(self, lifetime):
        return {"module": "oidc", "name": "oidc", "parameters": {
            "iss": self.issuer, "jwt-type": "sha", "jwt-key-size": "256", "key": "k" * 32,
            "access-token-duration": lifetime, "refresh-token-duration": 600, "code-duration": 60,
            "refresh-token-one-use": "always", "pkce-allowed": True, "pkce-required": True,
            "auth-type-code-enabled": True, "auth-type-refresh-enabled": True,
            "oauth-as-iss-id": True,
            "additional-parameters": [{"user-parameter": "name", "token-parameter": "mcptt_id"}]}}

    def section(self):
        return {"login": {"issuer": self.issuer, "client_id": CLIENT,
                          "redirect_uri": self.redirect_uri}}

    def sign_in(self, url):
        """What its login page does for a user who gives their password and consent."""
        self.user = Browser(self.authority)
        self.user.call(f"{self.api}/auth/", {"username": "desk1", "password": "secret"})
        self.user.call(f"{self.api}/auth/grant/{CLIENT}", {"scope": query_of(url)["scope"]}, "PUT")
        return self.user.open(url + "&g_continue")

    def revoke(self):
        self.user.call(f"{self.issuer}/token/", None, "DELETE")


def base64url(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


class MockProvider(http.server.ThreadingHTTPServer):
    """It signs anybody in at once. What a test sets in its dictionaries goes into the answers, and
    None there leaves a member out."""

    def __init__(self, authority, certificate):
        super().__init__(("127.0.0.1", 0), ProviderHandler)
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.tls.load_cert_chain(certificate)
        self.browser, self.issuer = Browser(authority), f"https://localhost:{self.server_port}"
        self.discovery, self.redirect, self.claims, self.grant = {}, {}, {}, {}
        self.renewal = {}  # like grant, for a refresh only
        self.refusal = None  # the status and body for every request for tokens
        self.codes, self.refresh_token, self.issued = {}, None, Inbox()
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def finish_request(self, request, address):
        try:
            with self.tls.wrap_socket(request, server_side=True) as secure:
                super().finish_request(secure, address)
        except OSError:
            pass  # the desk did not like the certificate, or has gone

    def close(self):
        self.shutdown()
        self.server_close()

    def section(self, **keys):
        return {"login": {"issuer": self.issuer, "client_id": CLIENT} | keys}

    def sign_in(self, url):
        return self.browser.open(url)

    def describe(self):
        return {"issuer": self.issuer, "authorization_endpoint": self.issuer + "/auth?realm=mc",
                "token_endpoint": self.issuer + "/token"} | self.discovery

    def authorise(self, query):
        code = token()
        self.codes[code] = query
        return query["redirect_uri"] + "?" + urllib.parse.urlencode(
            present({"code": code, "state": query["state"]} | self.redirect))

    def redeem(self, form):
        if self.refusal:
            return self.refusal
        visit = self.codes.pop(form.get("code"), {})
        if form["grant_type"] == "refresh_token":
            is_good = form["refresh_token"] == self.refresh_token
        else:
            proof = base64url(hashlib.sha256(form["code_verifier"].encode()).digest())
            is_good = (visit.get("code_challenge"), visit.get("redirect_uri")) == (
                proof, form["redirect_uri"])
        if not is_good or form["client_id"] != CLIENT:
            return 400, {"error": "invalid_grant", "error_description": f"Not good: {form}"}

        claims = present({"iss": self.issuer, "aud": CLIENT, "sub": "1", "mcptt_id": DESK,
                          "iat": int(time.time()), "exp": int(time.time()) + 600,
                          "nonce": visit.get("nonce")} | self.claims)
        grant = present({
            "access_token": f"SECRET-{token()}", "refresh_token": f"SECRET-{token()}",
            "token_type": "Bearer", "expires_in": 600,
            "id_token": f"e30.{base64url(json.dumps(claims).encode())}.SECRET"}
            | self.grant | ({} if visit else self.renewal))
        self.refresh_token = grant.get("refresh_token", self.refresh_token)
        self.issued.put(grant)
        return 200, grant


def present(members):
    return {name: value for name, value in members.items() if value is not None}


class ProviderHandler(http.server.BaseHTTPRequestHandler):
    def answer(self, status, body, location=None):
        data = json.dumps(present(body)).encode()
        self.send_response(status)
        for name, value in present({"Content-Length": len(data), "Location": location}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(data)

    def do_GET(self):
        if self.path == "/.well-known/openid-configuration":
            self.answer(200, self.server.describe())
        elif self.path.startswith("/auth?realm=mc&"):
            self.answer(302, {}, self.server.authorise(query_of(self.path)))
        else:
            self.answer(404, {})

    def do_POST(self):
        form = self.rfile.read(int(self.headers["Content-Length"])).decode()
        self.answer(*self.server.redeem(query_of("?" + form)))

    def log_message(self, *arguments):
        pass
