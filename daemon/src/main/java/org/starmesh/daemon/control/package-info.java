/** The control socket's protocol, and its client. */
@NullMarked
package org.starmesh.daemon.control;

import org.jspecify.annotations.NullMarked;
