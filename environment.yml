# For conda, Binder and JupyterHub. From the project's root: conda env create -f environment.yml
name: survteach
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - cycler>=0.12
  - formulaic>=1.1
  - ipykernel>=6.29
  - ipython>=8.24
  - ipywidgets>=8.1
  - jupyter_client>=8.6
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbconvert>=7.16
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - pillow>=10
  - scipy>=1.13
  - sympy>=1.13
  - tqdm>=4.66
  - traitlets>=5.14
  - xlrd>=2.0.1
  - pip
  - pip:
      - -e .[export]
