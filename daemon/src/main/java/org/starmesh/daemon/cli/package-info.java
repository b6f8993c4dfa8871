/** The command line. */
@NullMarked
package org.starmesh.daemon.cli;

import org.jspecify.annotations.NullMarked;
