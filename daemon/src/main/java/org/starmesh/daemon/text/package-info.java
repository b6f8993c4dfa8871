/** Text from and for the operator: files, values, mistakes, tables, JSON and the log. */
@NullMarked
package org.starmesh.daemon.text;

import org.jspecify.annotations.NullMarked;
