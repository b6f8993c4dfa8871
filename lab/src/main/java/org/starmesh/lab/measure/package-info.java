/**
 * Measures what the daemons of a mesh cost, and prints results as a table or as JSON.
 *
 * <p>A <em>meter</em> notes the counters of the air and the kernel when it is created, and each reading covers the time
 * since then. No daemon is asked about itself. A <em>figure</em> is one named result. Its name is printed, and programs
 * read it, so it must not change.
 */
@NullMarked
package org.starmesh.lab.measure;

import org.jspecify.annotations.NullMarked;
