/** Programs that scripts run to stage, package and install the daemon. A running daemon uses none of them. */
@NullMarked
package org.starmesh.daemon.tools;

import org.jspecify.annotations.NullMarked;
