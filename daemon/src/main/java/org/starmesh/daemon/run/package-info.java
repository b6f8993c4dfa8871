/** One run of the daemon: start, loop, reload and stop. */
@NullMarked
package org.starmesh.daemon.run;

import org.jspecify.annotations.NullMarked;
