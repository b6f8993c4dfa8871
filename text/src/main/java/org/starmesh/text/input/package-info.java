/** Text from the operator: files, values, and the mistakes in them. */
@NullMarked
package org.starmesh.text.input;

import org.jspecify.annotations.NullMarked;
