/** Writes the results as tables, JSON and a page with plots. */
@NullMarked
package org.starmesh.sim.command.report;

import org.jspecify.annotations.NullMarked;
