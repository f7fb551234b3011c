/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/json.h"
#include "client/https.h"
#include "desk/forward/signature.h"
#include "desk/forward/template.h"

#define KEY_BASE64 "MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY3"
#define SECRET "whsec_" KEY_BASE64

static void
test_signature_vector (void)
{
  const char *const spellings[] = { SECRET, KEY_BASE64, ("\n " SECRET " \r\n") };

  for (gsize i = 0; i < G_N_ELEMENTS (spellings); i++)
    {
      g_autoptr (GBytes) key = tc_signature_parse_secret (spellings[i], NULL);
      g_autofree char *signature = tc_signature_compute (key, "a1", 1741529100, "{}");

      g_assert_cmpstr (signature, ==, "v1,FTQgZYPWNdx6DClIYiNI/bAuclvCc5LKvpzg9FBdAqE=");
    }
}

static void
test_bad_secrets (void)
{
  const char *const secrets[] = { "",
                                  "whsec_",
                                  "whsec_MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY=",
                                  (SECRET KEY_BASE64 KEY_BASE64),
                                  (SECRET "M"),
                                  (SECRET "\nMDEy"),
                                  ("whsec_MDE-" KEY_BASE64) };

  for (gsize i = 0; i < G_N_ELEMENTS (secrets); i++)
    {
      g_autoptr (GError) error = NULL;

      g_assert_null (tc_signature_parse_secret (secrets[i], &error));
      g_assert_null (strstr (error->message, "MDE"));
    }
}

static TcTemplate *
parse (const char *text, TcTemplateType type, GError **error)
{
  g_autoptr (GBytes) bytes = g_bytes_new (text, strlen (text));

  return tc_template_parse (bytes, type, "t", error);
}

static void
test_values_stay_text (void)
{
  static const struct
  {
    TcTemplateType type;
    const char *text;
    const char *body;
  } cases[] = {
    { TC_TEMPLATE_JSON, "{\"a\":\"\\\"{{name}}\",\"b\":{{ Name }},\"c\":[{{lat}},{{id}},{{org}}]}",
      "{\"a\":\"\\\"<\\\"Å&]]\\n{{id}}\",\"b\":\"<\\\"Å&]]\\n{{id}}\",\"c\":[60.1672,7,null]}" },
    { TC_TEMPLATE_XML,
      "<?xml version='1.0' encoding='UTF-16'?><a b='{{late}}'>{{name}}>{{org}}</a>",
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>"
      "<a b='true'>&lt;&quot;Å&amp;&#93;&#93; {{id}}></a>" },
    { TC_TEMPLATE_FORM, "a={{name}}\r\n  &b={{id}}\r\n",
      "a=%3C%22%C3%85%26%5D%5D%0A%7B%7Bid%7D%7D&b=7" },
    { TC_TEMPLATE_TEXT, "\xef\xbb\xbf{{name}}\r\n{{lat}}\r\n", "<\"Å&]] {{id}}\n60.1672" },
  };

  g_autoptr (JsonObject) values =
      tc_json_read ("{\"name\":\"<\\\"Å&]]\\n{{id}}\",\"lat\":60.1672,\"id\":7,\"late\":true}");

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GError) error = NULL;
      g_autoptr (TcTemplate) template = parse (cases[i].text, cases[i].type, &error);
      g_autofree char *body = NULL;

      g_assert_no_error (error);
      body = tc_template_fill (template, values);
      g_assert_cmpstr (body, ==, cases[i].body);
    }
}

static void
assert_refused (const char *text, TcTemplateType type, const char *pattern)
{
  g_autoptr (GError) error = NULL;

  g_assert_null (parse (text, type, &error));
  if (!g_pattern_match_simple (pattern, error->message))
    g_assert_cmpstr (error->message, ==, pattern);
}

static void
test_bad_templates (void)
{
  assert_refused (" \n", TC_TEMPLATE_TEXT, "*is empty*");
  assert_refused ("a\n{{nmae}}", TC_TEMPLATE_TEXT, "t:2: *“nmae”*name*");
  assert_refused ("a\n\n{{name}", TC_TEMPLATE_TEXT, "t:3: *has no “}}”*");
  assert_refused ("{\n\"a\": {{name}},\n}", TC_TEMPLATE_JSON, "t:3: *not valid JSON*");
  assert_refused ("{ {{name}}: 1}", TC_TEMPLATE_JSON, "*not valid JSON*");
  assert_refused ("[\"\\{{name}}n\"]", TC_TEMPLATE_JSON, "*not valid JSON*");
  assert_refused ("[\"\\u{{name}}0041\"]", TC_TEMPLATE_JSON, "*not valid JSON*");
  assert_refused ("<a {{name}}/>", TC_TEMPLATE_XML, "*not well-formed*");
  assert_refused ("<a>\n<!-- {{name}} --></a>", TC_TEMPLATE_XML, "t:2: *not well-formed*");
  assert_refused ("<a><![CDATA[{{name}}]]></a>", TC_TEMPLATE_XML, "*CDATA*");
}

static void
test_template_limits (void)
{
  g_autoptr (GString) fields = g_string_new (NULL);
  g_autofree char *large = g_strnfill (64 * 1024 + 1, 'a');
  g_autoptr (TcTemplate) largest = parse (large + 1, TC_TEMPLATE_TEXT, NULL);
  g_autoptr (TcTemplate) fullest = NULL;

  g_assert_nonnull (largest);
  assert_refused (large, TC_TEMPLATE_TEXT, "*64 KiB*");

  for (guint i = 0; i < 200; i++)
    g_string_append (fields, "{{id}}");
  fullest = parse (fields->str, TC_TEMPLATE_TEXT, NULL);
  g_assert_nonnull (fullest);
  assert_refused (g_string_append (fields, "{{id}}")->str, TC_TEMPLATE_TEXT, "*200 fields*");
}

static void
test_plain_http_only_on_loopback (void)
{
  const char *const good[] = { "https://cad.example/in?a=b", "http://127.0.0.1:8080/",
                               "http://[::1]/", "HTTP://LocalHost/in" };
  const char *const bad[] = { "http://cad.example/",
                              "http://127.0.0.1.example/",
                              "http://localhost.example/",
                              "http://127.0.0.1@cad.example/",
                              "http://192.0.2.1/",
                              "https://user:word@cad.example/",
                              "ftp://127.0.0.1/",
                              "https:///in",
                              "cad.example",
                              "https://a/b c" };

  for (gsize i = 0; i < G_N_ELEMENTS (good); i++)
    g_assert_true (tc_https_url_is_deliverable (good[i]));
  for (gsize i = 0; i < G_N_ELEMENTS (bad); i++)
    g_assert_false (tc_https_url_is_deliverable (bad[i]));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/forward/signature-vector", test_signature_vector);
  g_test_add_func ("/forward/bad-secrets", test_bad_secrets);
  g_test_add_func ("/forward/values-stay-text", test_values_stay_text);
  g_test_add_func ("/forward/bad-templates", test_bad_templates);
  g_test_add_func ("/forward/template-limits", test_template_limits);
  g_test_add_func ("/forward/plain-http-only-on-loopback", test_plain_http_only_on_loopback);
  return g_test_run ();
}
