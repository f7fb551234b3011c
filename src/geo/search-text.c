/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/search-text.h"

#include <math.h>

#include "base/text.h"

static void
append_letter (GString *folded, gunichar c)
{
  char letter[8] = { 0 };
  g_autofree char *plain = NULL;

  /* Such as ø, ł and æ have no accent to take off. */
  g_unichar_to_utf8 (c, letter);
  if (c > 0x7f && g_unichar_get_script (c) == G_UNICODE_SCRIPT_LATIN)
    plain = g_str_to_ascii (letter, "C");

  /* Without the key, people type ü as u or as ue, and ø as o or as oe. */
  for (const char *p = plain != NULL && g_ascii_islower (*plain) ? plain : letter; *p != '\0'; p++)
    if (*p != 'e' || folded->len == 0 || strchr ("aou", folded->str[folded->len - 1]) == NULL)
      g_string_append_c (folded, *p);
}

char *
tc_search_text_fold (const char *text)
{
  g_autofree char *decomposed = g_utf8_normalize (text, -1, G_NORMALIZE_ALL);
  g_autofree char *small = g_utf8_casefold (decomposed, -1);
  GString *folded = g_string_new (NULL);

  for (const char *p = small; *p != '\0'; p = g_utf8_next_char (p))
    {
      gunichar c = g_utf8_get_char (p);
      gboolean is_apostrophe = c == '\'' || c == 0x2019;

      if (g_unichar_isalnum (c))
        append_letter (folded, c);
      else if (!g_unichar_ismark (c) && !is_apostrophe && folded->len > 0
               && folded->str[folded->len - 1] != ' ')
        g_string_append_c (folded, ' ');
    }

  return g_strchomp (g_string_free (folded, FALSE));
}

char *
tc_search_text_drop_numbers (const char *folded)
{
  g_auto (GStrv) words = g_strsplit (folded, " ", -1);
  GString *rest = g_string_new (NULL);

  for (guint i = 0; words[i] != NULL; i++)
    if (!g_ascii_isdigit (*words[i]))
      tc_text_append_item (rest, " ", words[i]);

  return g_string_free (rest, FALSE);
}

static TcTextFit
match_word (const char *name, const char *word, gsize length)
{
  TcTextFit fit = TC_FIT_NONE;

  for (const char *p = name; (p = memmem (p, strlen (p), word, length)) != NULL; p++)
    {
      if (p == name || p[-1] == ' ')
        return TC_FIT_WORDS;
      fit = TC_FIT_INSIDE;
    }

  return fit;
}

TcTextFit
tc_search_text_match (const char *name, const char *query)
{
  TcTextFit worst = TC_FIT_WORDS;

  if (g_str_has_prefix (name, query))
    return g_str_equal (name, query) ? TC_FIT_EXACT : TC_FIT_START;

  for (const char *word = query; *word != '\0' && worst != TC_FIT_NONE; word += *word == ' ')
    {
      gsize length = strcspn (word, " ");
      TcTextFit fit = match_word (name, word, length);

      worst = MIN (worst, fit);
      word += length;
    }

  return worst;
}

/* Four groups from @first on: degrees, minutes, seconds and the hemisphere. */
static gboolean
read_angle (const GMatchInfo *match, int first, double limit, double *out_degrees)
{
  g_autofree char *hemisphere = g_match_info_fetch (match, first + 3);
  double degrees = 0;

  for (int i = 0; i < 3; i++)
    {
      g_autofree char *text = g_match_info_fetch (match, first + i);
      double value = g_ascii_strtod (g_strdelimit (text, ",", '.'), NULL);

      if (i > 0 && value >= 60)
        return FALSE;
      degrees += value / pow (60, i);
    }

  *out_degrees = strchr ("SsWw", *hemisphere) != NULL ? -degrees : degrees;
  return degrees <= limit;
}

#define NUMBER "([0-9]{1,3}(?:[.,][0-9]+)?)"
#define ANGLE NUMBER "(?:[°º ]+" NUMBER "(?:[′'’ ]+" NUMBER ")?)?[°º′'’″\"” ]*"

static gboolean
parse_with_hemispheres (const char *text, McpttPosition *out_position)
{
  g_autoptr (GRegex) regex =
      g_regex_new ("^" ANGLE "([NS])[,; ]*" ANGLE "([EW])(?: ±.*)?$", G_REGEX_CASELESS, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  *out_position = (McpttPosition){ .fix = MCPTT_FIX_KNOWN };
  return g_regex_match (regex, text, 0, &match)
         && read_angle (match, 1, 90, &out_position->latitude)
         && read_angle (match, 5, 180, &out_position->longitude);
}

gboolean
tc_search_text_parse_position (const char *text, McpttPosition *out_position)
{
  if (g_ascii_strncasecmp (text, "geo:", strlen ("geo:")) == 0)
    {
      g_auto (GStrv) parts = g_strsplit_set (text + strlen ("geo:"), ",;?", 3);

      *out_position = (McpttPosition){ .fix = MCPTT_FIX_KNOWN };
      return g_strv_length (parts) >= 2
             && mcptt_degrees_parse (parts[0], 90, &out_position->latitude)
             && mcptt_degrees_parse (parts[1], 180, &out_position->longitude);
    }

  return mcptt_position_parse (text, out_position, NULL)
         || parse_with_hemispheres (text, out_position);
}
