/** The list of routing modes, and the place where a router is put together. */
@NullMarked
package org.starmesh.core.modes;

import org.jspecify.annotations.NullMarked;
