/** Builds and reads frames and packet filters. Nothing here makes a system call. */
@NullMarked
package org.starmesh.kernel.packet;

import org.jspecify.annotations.NullMarked;
