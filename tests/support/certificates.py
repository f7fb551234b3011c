import subprocess


class Authority:
    """A certificate authority of the test's own."""

    def __init__(self, site, name, parent=None):
        self.folder = site.write(f"{name}/index", "").parent
        (self.folder / "ca.conf").write_text(
            "[ca]\ndefault_ca=c\n[c]\ndatabase=index\nnew_certs_dir=.\nrand_serial=yes\n"
            "default_md=sha256\npolicy=p\ncopy_extensions=copy\nunique_subject=no\n"
            "[p]\ncommonName=supplied\n")
        issuer = ["-CA", parent.file, "-CAkey", parent.folder / "ca.key"] if parent else []
        self.make_key("ca", "-x509", "-subj", f"/CN={name}", *issuer)
        self.file = self.folder / "ca.crt"
        self.intermediates = self.file.read_text() if parent else ""

    def run(self, *arguments):
        subprocess.run(["openssl", *arguments], cwd=self.folder, check=True, capture_output=True)

    def make_key(self, name, *options):
        self.run("req", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                 "-keyout", f"{name}.key", "-out", f"{name}.crt", *options)

    def issue(self, name, names="DNS:localhost,IP:127.0.0.1,IP:::1", years=(2020, 2099)):
        """The path of a PEM file with the certificate, its chain and its key."""
        self.make_key(name, "-subj", f"/CN={name}", "-addext", f"subjectAltName={names}")
        self.run("ca", "-batch", "-notext", "-config", "ca.conf", "-cert", "ca.crt", "-keyfile",
                 "ca.key", "-in", f"{name}.crt", "-out", f"{name}.pem",
                 "-startdate", f"{years[0]}0101000000Z", "-enddate", f"{years[1]}0101000000Z")
        path = self.folder / f"{name}.pem"
        path.write_text(path.read_text() + self.intermediates
                        + (self.folder / f"{name}.key").read_text())
        return path
