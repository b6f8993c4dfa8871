/** Text for the operator: failures, tables, JSON and the log. */
@NullMarked
package org.starmesh.text;

import org.jspecify.annotations.NullMarked;
