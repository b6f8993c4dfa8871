/**
 * Writes an experiment's results: as tables, as a line of JSON for each run, and as an HTML page with plots. Tables
 * and plots show the mean over the seeds of each case and mode.
 */
@NullMarked
package org.starmesh.sim.command.report;

import org.jspecify.annotations.NullMarked;
