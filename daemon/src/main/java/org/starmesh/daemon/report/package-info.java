/** What clients are told, as text, JSON or Graphviz. */
@NullMarked
package org.starmesh.daemon.report;

import org.jspecify.annotations.NullMarked;
