/** Programs that the build runs. */
@NullMarked
package org.starmesh.daemon.tools;

import org.jspecify.annotations.NullMarked;
