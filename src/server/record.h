/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/json.h"

/* A record is one of the store's JSON objects. These read and write the lists in it. */

/* The array, or the object, belongs to what it has been added to. */
JsonArray *tc_record_add_array (JsonObject *record, const char *name);
JsonObject *tc_record_add_object (JsonArray *array);

/* @texts may be NULL. */
void tc_record_set_texts (JsonObject *record, const char *name, const GPtrArray *texts);

/* Adds copies to @texts. */
void tc_record_get_texts (JsonObject *record, const char *name, GPtrArray *texts);
