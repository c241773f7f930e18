"""The certificate's soundness in Coq, and the export of one outcome as a theorem."""
