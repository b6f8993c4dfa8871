/** System calls, descriptors and their errors. */
@NullMarked
package org.starmesh.kernel.sys;

import org.jspecify.annotations.NullMarked;
